//===- Values.cpp - From trees to plain Python values ---------------------===//

#include "Values.h"

#include <optional>
#include <span>
#include <utility>
#include <vector>

using namespace metajit;
using namespace metajit::python;

namespace {
/// Finds the places of children's labels among the fields of their parent.
class FieldFinder {
public:
  explicit FieldFinder(Node Parent) : Fields(Parent.fields()) {}

  /// Children tend to come in the order of the fields, so this looks on from
  /// its last answer.
  std::optional<std::size_t> find(Node Child) {
    const std::string_view Label = Child.field();
    if (!Label.empty())
      for (std::size_t Tries = Fields.size(); Tries; --Tries) {
        if (Fields[Last].Name == Label)
          return Last;
        Last = Last + 1 == Fields.size() ? 0 : Last + 1;
      }
    return std::nullopt;
  }

  const std::span<const FieldInfo> Fields;

private:
  std::size_t Last = 0;
};

/// The dict of one node while it is filled. A field starts as None, or as an
/// empty list.
class RecordBuilder : public FieldFinder {
public:
  RecordBuilder(Node Of, const NodeType &Type)
      : FieldFinder(Of), Of(Of),
        Record(checked(PyDict_Copy(Type.BlankRecord.ptr()))),
        Names(Type.FieldNames) {
    for (std::size_t I = 0; I < Fields.size(); ++I)
      if (Fields[I].IsList)
        set(I, nb::list());
  }

  void add(std::size_t Field, nb::handle Value) {
    if (!Fields[Field].IsList)
      set(Field, Value);
    else if (PyList_Append(PyDict_GetItem(Record.ptr(), name(Field)),
                           Value.ptr()))
      throw nb::python_error();
  }

  const Node Of;
  const nb::object Record;

private:
  PyObject *name(std::size_t Field) const {
    return PyTuple_GET_ITEM(Names.ptr(), Field);
  }
  void set(std::size_t Field, nb::handle Value) {
    if (PyDict_SetItem(Record.ptr(), name(Field), Value.ptr()))
      throw nb::python_error();
  }

  nb::handle Names;
};

/// One fold of a tree. The values of the nodes that wait for their parent lie
/// on a stack.
class Transformer {
public:
  Transformer(const NodeView &Top, nb::handle Actions)
      : Top(Top), Types(*Top.Owner->Types), Actions(Actions) {}
  Transformer(const Transformer &) = delete;
  ~Transformer() {
    parkingAtExit([this] { popTo(0); });
  }

  nb::object run();

private:
  struct Action {
    /// None where the default holds, and null until it has been looked for.
    UserObject Function;
    /// The names of the fields as parameters, or null if there are none.
    nb::object Keywords;
    bool TakesNode = false;
  };

  const Action &actionFor(Node N);
  PyObject *apply(const Action &Found, Node N, std::size_t First);
  void addKeywords(Node N, std::size_t First);
  nb::object defaultValue(Node N, std::size_t First);
  PyObject *push(nb::object Value) {
    Values.push_back(Value.ptr());
    return Value.release().ptr();
  }
  void popTo(std::size_t Size) {
    for (; Values.size() > Size; Values.pop_back())
      Py_DECREF(Values.back());
  }

  const NodeView &Top;
  Schema &Types;
  nb::handle Actions;
  std::vector<Action> ByType;
  /// These are owned. One trap in run() serves for all, where a UserObject
  /// would set one for each.
  std::vector<PyObject *> Values;
  /// These are borrowed from Values.
  std::vector<PyObject *> Arguments;
};
} // namespace

nb::object python::makeRecord(Node Top, Schema &Types) {
  if (Top.fields().empty())
    return Types.textOf(Top);
  std::vector<RecordBuilder> Open;
  nb::object Whole;
  auto Enter = [&](Node N) {
    if (Open.empty()) {
      Whole = Open.emplace_back(N, Types.typeOf(N)).Record;
      return true;
    }
    std::optional<std::size_t> Field = Open.back().find(N);
    if (!Field)
      return false;
    if (N.fields().empty()) {
      Open.back().add(*Field, Types.textOf(N));
      return false;
    }
    Open.emplace_back(N, Types.typeOf(N));
    Open[Open.size() - 2].add(*Field, Open.back().Record);
    return true;
  };
  auto Leave = [&](Node N) {
    if (N == Open.back().Of)
      Open.pop_back();
  };
  parkingAtExit([&] { Top.walk(Enter, Leave); });
  return Whole;
}

nb::object python::makeFields(const NodeView &Parent) {
  return parkingAtExit([&] {
    RecordBuilder Made(Parent.Self, Parent.Owner->Types->typeOf(Parent.Self));
    for (Node Child : Parent.Self.children())
      if (std::optional<std::size_t> Field = Made.find(Child))
        Made.add(*Field, Parent.wrap(Child));
    return nb::object(Made.Record);
  });
}

const Transformer::Action &Transformer::actionFor(Node N) {
  const std::size_t Index = Schema::indexOf(N);
  if (Index >= ByType.size())
    ByType.resize(Index + 1);
  Action &Found = ByType[Index];
  if (!Found.Function.ptr()) {
    const NodeType &Type = Types.typeOf(N);
    auto Answer = nb::borrow<nb::tuple>(
        call(Helpers.FindAction, {Actions, Type.Name, Type.FieldNames}));
    Found.Function = nb::object(Answer[0]);
    if (!N.fields().empty())
      Found.Keywords = Answer[1];
    Found.TakesNode = nb::cast<bool>(Answer[2]);
  }
  return Found;
}

/// Adds an argument for each field of \p N, whose children's values start at
/// \p First.
void Transformer::addKeywords(Node N, std::size_t First) {
  FieldFinder Finder(N);
  const std::size_t Base = Arguments.size();
  for (const FieldInfo &Field : Finder.Fields)
    Arguments.push_back(Field.IsList ? push(nb::list()) : Py_None);
  for (Node Child : N.children()) {
    PyObject *Value = Values[First++];
    std::optional<std::size_t> Field = Finder.find(Child);
    if (!Field)
      continue;
    if (!Finder.Fields[*Field].IsList)
      Arguments[Base + *Field] = Value;
    else if (PyList_Append(Arguments[Base + *Field], Value))
      throw nb::python_error();
  }
}

PyObject *Transformer::apply(const Action &Found, Node N, std::size_t First) {
  // A bound method puts its object in this slot, which saves it a copy.
  Arguments.assign(1, nullptr);
  const std::size_t NumChildren = Values.size() - First;
  if (Found.TakesNode)
    Arguments.push_back(push(Top.wrap(N)));
  if (N.isLeaf())
    Arguments.push_back(push(Types.textOf(N)));
  else if (N.fields().empty())
    for (PyObject *Value : std::span(Values).subspan(First, NumChildren))
      Arguments.push_back(Value);
  const std::size_t Positional = Arguments.size() - 1;
  if (!N.fields().empty())
    addKeywords(N, First);
  return PyObject_Vectorcall(Found.Function.ptr(), Arguments.data() + 1,
                             Positional | PY_VECTORCALL_ARGUMENTS_OFFSET,
                             Found.Keywords.ptr());
}

nb::object Transformer::defaultValue(Node N, std::size_t First) {
  if (!N.fields().empty()) {
    RecordBuilder Made(N, Types.typeOf(N));
    for (Node Child : N.children()) {
      if (std::optional<std::size_t> Field = Made.find(Child))
        Made.add(*Field, Values[First]);
      ++First;
    }
    return Made.Record;
  }
  if (First == Values.size())
    return Types.textOf(N);
  if (First + 1 == Values.size())
    return nb::borrow(Values.back());
  nb::list All;
  for (PyObject *Value : std::span(Values).subspan(First))
    All.append(nb::handle(Value));
  return All;
}

nb::object Transformer::run() {
  // For each open node, where the values of its children start.
  std::vector<std::size_t> Firsts;
  std::size_t Count = 0;
  auto Enter = [&](Node) { Firsts.push_back(Values.size()); };
  auto Leave = [&](Node N) {
    const std::size_t First = Firsts.back();
    Firsts.pop_back();
    const Action &Found = actionFor(N);
    PyObject *Value =
        (Found.Function.ptr() == Py_None ? defaultValue(N, First)
                                         : checked(apply(Found, N, First)))
            .release()
            .ptr();
    popTo(First);
    push(nb::steal(Value));
    // Actions that are written in C do not look for signals themselves.
    constexpr std::size_t BetweenLooks = 4096;
    if (++Count % BetweenLooks == 0 && PyErr_CheckSignals())
      throw nb::python_error();
  };
  parkingAtExit([&] { Top.Self.walk(Enter, Leave); });
  return nb::borrow(Values.back());
}

nb::object python::transformTree(const NodeView &Top, nb::handle Actions) {
  return Transformer(Top, Actions).run();
}
