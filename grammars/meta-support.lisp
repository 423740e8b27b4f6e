% The support package for translators that meta-in-meta.lm has turned into LISP:
% tokens, the semantic stack, control, errors, output and patterns. It is built
% into metajit, and evaluated before any LISP file. The few META- functions that
% it calls and does not define are in lib/Frontend/Lisp/Primitives.cpp.
%
% Variables are bound dynamically. So where a function runs a part of the
% translator, its own variables start with a star, and hide none of that part's.

(GLOBAL '(META-TRANSLATORS              % All that are defined, the latest first.
          META-CURRENT                  % The one whose functions are in place.
          META-TOKENS                   % Its tokens, in the order of its text.
          META-SPELLINGS                % Its terminals, by first character.
          META-MATCHES                  % Those that match at some position.
          META-STACK
          META-RESTING                  % No more has been read since an @x.
          META-WAS-INVOKED))

% Generated code uses these names where a translator redefines the usual ones.
(MAPC '((META-LIST . LIST) (META-APPEND . APPEND) (META-PRIN2 . PRIN2)
        (META-TERPRI . TERPRI) (META-GENSYM . GENSYM) (META-INPOS . INPOS))
      (LAMBDA (NAMES) (PUTD (CAR NAMES) 'EXPR (CDR (GETD (CDR NAMES))))))

(DE META-FILTER (*ALL *WANTED)
  (MAPCAN *ALL (LAMBDA (*ONE) (AND (*WANTED *ONE) (LIST *ONE)))))

(DE META-STRING (CHARACTERS)
  (COMPRESS (APPEND '(!")
                    (MAPCAN CHARACTERS
                            (LAMBDA (C) (COND ((EQ C '!") '(!" !")) (T (LIST C)))))
                    '(!"))))

(DE META-COMPLAIN (WHO CULPRIT COMPLAINT)
  (ERROR 0 (LIST WHO
                 (COND ((STRINGP CULPRIT) (META-STRING (EXPLODE CULPRIT)))
                       (T CULPRIT))
                 COMPLAINT)))

%%% Characters. N counts from the next one of the input.

(SETQ META-CAPITALS (PAIR (EXPLODE2 "abcdefghijklmnopqrstuvwxyz")
                          (EXPLODE2 "ABCDEFGHIJKLMNOPQRSTUVWXYZ")))

(DE META-CAPITAL (C) (CDR (OR (ASSOC C META-CAPITALS) (CONS C C))))
(DE META-ALNUMP (C) (OR (LITER C) (DIGIT C)))

% Gives the N after the characters, if they stand at N.
(DE META-SPELLS (CHARACTERS N IGNORES-CASE)
  (COND ((NULL CHARACTERS) N)
        ((OR (EQ (CAR CHARACTERS) (PEEKCH N))
             (AND IGNORES-CASE
                  (EQ (META-CAPITAL (CAR CHARACTERS)) (META-CAPITAL (PEEKCH N)))))
         (META-SPELLS (CDR CHARACTERS) (ADD1 N) IGNORES-CASE))))

% The signs ! and % have their meanings only where no terminal starts.
(DE META-SIGNP (SIGN N)
  (AND (EQ (PEEKCH N) SIGN)
       (NULL (META-FILTER (META-SPELLINGS-OF SIGN)
                          (LAMBDA (S) (AND (EQ (CAR (EXPLODE2 (CAR S))) SIGN)
                                           (META-SPELLS (CDDR S) N NIL)))))))

(DE META-ESCAPEP (N) (AND (META-SIGNP '!! N) (PEEKCH (ADD1 N))))

(DE META-SKIP ()
  (PROG ()
          (SETQ META-RESTING NIL)
   LAYOUT (COND ((SEPRP (PEEKCH)) (NEXTCH) (GO LAYOUT))
                ((NOT (META-SIGNP '!% 0)) (RETURN T)))
   REMARK (NEXTCH)
          (COND ((META-LINE-ENDP) (GO LAYOUT)) (T (GO REMARK)))))

(DE META-LINE-ENDP () (OR (NULL (PEEKCH)) (MEMQ (ID2INT (PEEKCH)) '(10 13))))

%%% Terminals. A spelling is (text ending . characters), where the ending says
%%% what may not follow. A token is ID, NUM, STR or a string, which stands in a
%%% list if the input may also write it with escapes, as END!-IF for END-IF.

(DE META-SPELLINGS-OF (C)
  (CDR (OR (ASSOC (META-CAPITAL C) META-SPELLINGS) '(NIL))))

(DE META-ADD-SPELLING (TEXT ENDING CHARACTERS)
  (SETQ META-SPELLINGS
        (CONS (CONS (META-CAPITAL (CAR CHARACTERS))
                    (CONS (CONS TEXT (CONS ENDING CHARACTERS))
                          (META-SPELLINGS-OF (CAR CHARACTERS))))
              META-SPELLINGS)))

(DE META-ENDING (CHARACTERS)
  (COND ((EQUAL (META-FILTER CHARACTERS (LAMBDA (C) (DIGIT C))) CHARACTERS)
         'NUMERAL)
        ((AND (LITER (CAR CHARACTERS)) (META-ALNUMP (CAR (REVERSE CHARACTERS))))
         'WORD)))

(DE META-ADD-TOKEN (TOKEN)
  (COND ((PAIRP TOKEN)
         (META-ADD-TOKEN (CAR TOKEN))
         (META-ADD-SPELLING
           (CAR TOKEN) 'WORD
           (MAPCAN (EXPLODE2 (CAR TOKEN))
                   (LAMBDA (C) (COND ((META-ALNUMP C) (LIST C)) (T (LIST '!! C)))))))
        ((NOT (MEMBER TOKEN META-TOKENS))
         (SETQ META-TOKENS (APPEND META-TOKENS (LIST TOKEN)))
         (AND (STRINGP TOKEN)
              (META-ADD-SPELLING TOKEN (META-ENDING (EXPLODE2 TOKEN))
                                 (EXPLODE2 TOKEN))))))

(DE META-FITS (SPELLING)
  (PROG (N)
    (SETQ N (META-SPELLS (CDDR SPELLING) 0 (AND *RAISE (LITER (CADDR SPELLING)))))
    (RETURN (COND ((NULL N) NIL)
                  ((EQ (CADR SPELLING) 'NUMERAL) (NOT (DIGIT (PEEKCH N))))
                  ((EQ (CADR SPELLING) 'WORD)
                   (NOT (OR (META-ALNUMP (PEEKCH N)) (META-ESCAPEP N))))
                  (T T)))))

% The spellings that stand next in the input. Many tests ask at one position.
(DE META-AHEAD ()
  (OR (AND META-MATCHES (EQUAL (CAR META-MATCHES) (CONS (INPOS) *RAISE)))
      (SETQ META-MATCHES
            (CONS (CONS (INPOS) *RAISE)
                  (META-FILTER (META-SPELLINGS-OF (PEEKCH)) 'META-FITS))))
  (CDR META-MATCHES))

(DE META-LONGER (TEXT)
  (META-FILTER (META-AHEAD)
               (LAMBDA (S) (GREATERP (LENGTH (EXPLODE2 (CAR S)))
                                     (LENGTH (EXPLODE2 TEXT))))))

(DE META-PASS (TEXT)
  (COND ((AND (ASSOC TEXT (META-AHEAD)) (NULL (META-LONGER TEXT)))
         (MAPC (CDDR (ASSOC TEXT (META-AHEAD))) (LAMBDA (C) (NEXTCH)))
         T)
        (T (META-EXPECTING TEXT))))

(DE META-TERMINAL (TEXT) (AND (META-SKIP) (META-PASS TEXT) (META-SKIP)))

% Under INVOKE the text has no end, and to look for the next token would wait
% for another line. So @x does not, and an @x after it keeps to the same line.
(DE META-FINAL (TEXT)
  (PROG ()
         (OR (INVOKEDP) (RETURN (META-TERMINAL TEXT)))
         (OR META-RESTING (META-SKIP))
   BLANK (AND (SEPRP (PEEKCH)) (NOT (META-LINE-ENDP)) (NEXTCH) (GO BLANK))
         (RETURN (AND (META-PASS TEXT) (SETQ META-RESTING T)))))

%%% ID, NUM and STR

(DE META-ACCEPT (REVERSED) (META-PUSH (COMPRESS (REVERSE REVERSED))) (META-SKIP))

(DE META-ID ()
  (PROG (TAKEN)
        (META-SKIP)
        (OR (COND ((LITER (PEEKCH)) (NULL (META-AHEAD))) (T (META-ESCAPEP 0)))
            (RETURN (META-EXPECTING 'ID)))
   MORE (COND ((META-ESCAPEP 0)
               (SETQ TAKEN (CONS (NEXTCH) TAKEN))
               (SETQ TAKEN (CONS (NEXTCH) TAKEN)))
              ((NOT (META-ALNUMP (PEEKCH))) (RETURN (META-ACCEPT TAKEN)))
              (*RAISE (SETQ TAKEN (CONS (META-CAPITAL (NEXTCH)) TAKEN)))
              (T (SETQ TAKEN (CONS (NEXTCH) TAKEN))))
        (GO MORE)))

(DE META-NUM ()
  (PROG (TAKEN START)
        (META-SKIP)
        (SETQ START (INPOS))
        (COND ((OR (NOT (DIGIT (PEEKCH)))
                   (META-FILTER (META-AHEAD) (LAMBDA (S) (NEQ (CADR S) 'NUMERAL))))
               (RETURN (META-EXPECTING 'NUM))))
   MORE (SETQ TAKEN (CONS (NEXTCH) TAKEN))
        (AND (DIGIT (PEEKCH)) (GO MORE))
        (AND (META-FITS-64-BITS (REVERSE TAKEN)) (RETURN (META-ACCEPT TAKEN)))
        (META-SEEK START)
        (ERROR 0 (LIST "the number"
                       (META-STRING (CONS '!' (REVERSE (CONS '!' TAKEN))))
                       "does not fit in 64 bits"))))

(DE META-FITS-64-BITS (DIGITS)
  (OR (LESSP (LENGTH DIGITS) 19)
      (PAIRP (ERRORSET (LIST 'COMPRESS (LIST 'QUOTE DIGITS)) NIL NIL))))

% A doubled quote reads as the end of one string and the start of another.
(DE META-STR ()
  (PROG (TAKEN CLOSED END)
         (META-SKIP)
   PIECE (SETQ CLOSED TAKEN)
         (SETQ END (INPOS))
         (OR (EQ (PEEKCH) '!") (GO DONE))
         (SETQ TAKEN (CONS (NEXTCH) TAKEN))
   MORE  (OR (PEEKCH) (GO DONE))
         (SETQ TAKEN (CONS (NEXTCH) TAKEN))
         (COND ((EQ (CAR TAKEN) '!") (GO PIECE)) (T (GO MORE)))
   DONE  (META-SEEK END)
         (RETURN (COND (CLOSED (META-ACCEPT CLOSED)) (T (META-EXPECTING 'STR))))))

%%% The semantic stack. A mark lies under the items of a repetition, and is no
%%% item itself.

(SETQ META-MARK (LIST 'MARK))

(DE META-PUSH (ITEM) (SETQ META-STACK (CONS ITEM META-STACK)) ITEM)

% The part of the stack that starts with its Nth item.
(DE META-FIND (SIGN N)
  (PROG (REST SEEN)
        (SETQ REST META-STACK)
        (SETQ SEEN 0)
   NEXT (COND ((NULL REST)
               (ERROR 0 (APPEND (LIST (META-STRING (MAPCAN (LIST SIGN N ":")
                                                           (LAMBDA (X) (EXPLODE2 X))))
                                      "the semantic stack")
                                (COND ((ZEROP SEEN) '("is empty"))
                                      (T (LIST "holds only" SEEN))))))
              ((EQ (CAR REST) META-MARK))
              ((EQN (SETQ SEEN (ADD1 SEEN)) N) (RETURN REST)))
        (SETQ REST (CDR REST))
        (GO NEXT)))

% Cuts the stack down to below the first item of PART, and gives what was above
% that item, the lowest first.
(DE META-CUT (PART)
  (PROG (ABOVE)
   NEXT (COND ((EQ META-STACK PART) (SETQ META-STACK (CDR PART)) (RETURN ABOVE)))
        (SETQ ABOVE (CONS (CAR META-STACK) ABOVE))
        (SETQ META-STACK (CDR META-STACK))
        (GO NEXT)))

(DE META-REMOVE (PART) (MAPC (META-CUT PART) 'META-PUSH) (CAR PART))
(DE META-TAKE (N) (META-REMOVE (META-FIND "#" N)))
(DE META-PEEK (N) (CAR (META-FIND "##" N)))

(DE META-CHECK-LIST (WHO X)
  (COND ((OR (NULL X) (PAIRP X)) X) (T (META-COMPLAIN WHO X "is not a list"))))

(DE META-SPLICE (X) (META-CHECK-LIST "splicing with -:" X))
(DE META-EACH (*ALL *ACTION) (MAPC (META-CHECK-LIST "FOR EACH:" *ALL) *ACTION))

%%% Control and errors

(DE META-REPEAT (*ITEM *SEPARATOR *WHAT *RULE)
  (PROG ()
        (META-PUSH META-MARK)
        (COND ((NOT (*ITEM)) (META-REMOVE (MEMQ META-MARK META-STACK)) (RETURN NIL)))
   MORE (COND ((META-TERMINAL *SEPARATOR)
               (OR (*ITEM) (META-MISSING *WHAT *RULE))
               (GO MORE)))
        (META-PUSH (META-CUT (MEMQ META-MARK META-STACK)))
        (RETURN T)))

% (META-DO form) is an action that may read characters itself, and
% (META-TEST form text) a test. One that fails gives back what it has read.
(DM META-DO (CALL) (LIST 'META-DONE '(META-INPOS) (CADR CALL)))
(DM META-TEST (CALL)
  (LIST 'META-TESTED '(META-INPOS) (CADR CALL) (LIST 'QUOTE (CDDR CALL))))

(DE META-DONE (START VALUE) (OR META-RESTING (EQN START (INPOS)) (META-SKIP)))

(DE META-TESTED (START VALUE TEST)
  (COND (VALUE (META-DONE START VALUE))
        (T (META-SEEK START) (META-EXPECTING TEST))))

% What would have fitted at the farthest failure. A test says little to the
% author of the input, so it is named only if there is no token to name.
(DE META-WANTED ()
  (OR (META-FILTER (APPEND META-TOKENS '(end! of! input))
                   (LAMBDA (TOKEN) (MEMBER TOKEN (META-EXPECTED))))
      (META-EXPECTED)))

(DE META-MISSING (WHAT RULE) (META-REJECT (META-WANTED) (LIST WHAT RULE)))
(DE META-UNTRUE (WHAT RULE) (META-REJECT "a test gave NIL" (LIST WHAT RULE)))

%%% Formatted output

(DE META-COUNT (WHO N)
  (COND ((NOT (NUMBERP N)) (META-COMPLAIN WHO N "is not a number"))
        ((MINUSP N) (META-COMPLAIN WHO N "is negative"))
        (T N)))

(DE META-SPACE (N)
  (META-COUNT "SPACE:" N)
  (PROG () MORE (COND ((GREATERP N 0) (PRIN2 " ") (SETQ N (SUB1 N)) (GO MORE)))))

(DE META-COL (N)
  (SETQ N (DIFFERENCE (META-COUNT "COL:" N) (ADD1 (POSN))))
  (META-SPACE (COND ((MINUSP N) 1) (T N))))

%%% Patterns

% Whether SUBJECT fits SHAPE. Each of the PIECES is set to the part where it
% first stands, and must be EQUAL to any other.
(DE META-MATCH (SUBJECT SHAPE PIECES)
  (PROG (UNSET) (SETQ UNSET PIECES) (RETURN (META-MATCH-PART SUBJECT SHAPE))))

(DE META-MATCH-PART (PART SHAPE)
  (COND ((PAIRP SHAPE)
         (AND (PAIRP PART)
              (META-MATCH-PART (CAR PART) (CAR SHAPE))
              (META-MATCH-PART (CDR PART) (CDR SHAPE))))
        ((MEMQ SHAPE UNSET) (SETQ UNSET (DELETE SHAPE UNSET)) (SET SHAPE PART) T)
        ((MEMQ SHAPE PIECES) (EQUAL PART (EVAL SHAPE)))
        (T (EQUAL PART SHAPE))))

%%% Translators. Each is a vector of its root, its rules, its definitions and its
%%% value of *RAISE. A rule is (name function token...). Their functions share
%%% one space of names, so a translator's definitions are evaluated each time
%%% that it takes over from another.

(DE META-ROOT (TRANSLATOR) (GETV TRANSLATOR 0))
(DE META-RULES (TRANSLATOR) (GETV TRANSLATOR 1))

(DE META-LATEST ()
  (OR META-TRANSLATORS
      (ERROR 0 "a block with NIL changes a translator, and none comes before it"))
  (CAR META-TRANSLATORS))

% (META-BLOCK root new rules definition...) stands for (META 'root new) ... FIN.
(DF META-BLOCK (*BLOCK)
  (PROG (*IT)
    (COND ((CADR *BLOCK)
           (SETQ META-TRANSLATORS (CONS (MKVECT 3) META-TRANSLATORS))
           (PUTV (META-LATEST) 3 *RAISE)))
    (SETQ *IT (META-LATEST))
    (PUTV *IT 0 (CAR *BLOCK))
    (PUTV *IT 1 (APPEND (META-FILTER (META-RULES *IT)
                                     (LAMBDA (R) (NOT (ASSOC (CAR R) (CADDR *BLOCK)))))
                        (CADDR *BLOCK)))
    (PUTV *IT 2 (APPEND (GETV *IT 2) (CDDDR *BLOCK)))
    (AND (EQ *IT META-CURRENT) (META-INSTALL (CDDDR *BLOCK)))
    (RETURN (CAR *BLOCK))))

(DE META-INSTALL (*DEFINITIONS)
  (SETQ META-TOKENS (SETQ META-SPELLINGS NIL))
  (MAPC (META-RULES META-CURRENT) (LAMBDA (R) (MAPC (CDDR R) 'META-ADD-TOKEN)))
  (PROG (*RAISE)
    (SETQ *RAISE (GETV META-CURRENT 3))
    (MAPC *DEFINITIONS (LAMBDA (*FORM) (EVAL *FORM)))
    (PUTV META-CURRENT 3 *RAISE)))

(DE META-SELECT (*TRANSLATOR)
  (COND ((NOT (EQ *TRANSLATOR META-CURRENT))
         (META-INSTALL (GETV (SETQ META-CURRENT *TRANSLATOR) 2)))))

(DE META-WITH-ROOT (NAME)
  (META-FILTER META-TRANSLATORS (LAMBDA (IT) (EQ (META-ROOT IT) NAME))))

% The latest translator with this root, or else with such a rule.
(DE META-LOOK-UP (NAME)
  (CAR (OR (META-WITH-ROOT NAME)
           (META-FILTER META-TRANSLATORS (LAMBDA (IT) (ASSOC NAME (META-RULES IT))))
           (ERROR 0 (LIST "no translator has a rule named" NAME)))))

% Runs a rule of the current translator. Unless *PREFIX is set, it must take all.
(DE META-RUN (*RULE *PREFIX)
  (PROG (*RAISE)
    (SETQ *RAISE (GETV META-CURRENT 3))
    (SETQ META-STACK (SETQ META-MATCHES NIL))
    (META-SKIP)
    (OR (APPLY (CADR (OR (ASSOC *RULE (META-RULES META-CURRENT))
                         (ERROR 0 (LIST "no rule is named" *RULE))))
               NIL)
        (META-REJECT (META-WANTED) (LIST *RULE)))
    (COND ((AND (NOT *PREFIX) (META-SKIP) (PEEKCH))
           (META-EXPECTING 'end! of! input)
           (META-REJECT (META-WANTED) NIL)))))

% This is called once the files have been evaluated. A file that only defines a
% translator runs it on the input, as the .lm file would.
(DE META-MAIN (*START *PREFIX)
  (COND ((AND (OR *START META-TRANSLATORS) (NOT META-WAS-INVOKED))
         (META-SELECT (COND (*START (META-LOOK-UP *START)) (T (META-LATEST))))
         (META-RUN (OR *START (META-ROOT META-CURRENT)) *PREFIX))))

(DE META-ANNOUNCE (WORDS)
  (OR (ZEROP (POSN)) (TERPRI))
  (MAPC WORDS (LAMBDA (WORD) (PRIN2 WORD)))
  (TERPRI))

(DE META-LEAVE-BLOCKS ()
  (PROG () MORE (AND (PAIRP (ERRORSET '(LEAVEBLOCK) NIL NIL)) (GO MORE))))

% The symbol table of one run stays to be looked at until the next begins.
(DE INVOKE (*RULE)
  (SETQ META-WAS-INVOKED T)
  (META-LEAVE-BLOCKS)
  (META-SELECT (META-LOOK-UP *RULE))
  (ENTERBLOCK)
  (META-ANNOUNCE (LIST "  ENTERING " *RULE " ..."))
  (META-FOLLOW (LAMBDA () (META-RUN *RULE T)))
  (META-ANNOUNCE (LIST "... EXITING " *RULE)))

% Reads up to FIN with Meta in Meta, whose own LISP is the value of META-IN-META.
% TYPED and TRANSLATE are names of that translator.
(DE META-READ-BLOCK (*ROOT *NEW *KNOWN)
  (SETQ *RAISE NIL)
  (EVAL META-IN-META)
  (META-SELECT (META-LATEST))
  (SETQ TYPED T)
  (META-RUN 'DEFINITIONS T)
  (MAPC '(F I N) (LAMBDA (C) (NEXTCH)))
  (CAR (TRANSLATE (LIST (APPEND (LIST 'BLOCK *ROOT *NEW) (META-TAKE 1))) *KNOWN)))

% With NIL it changes the translator that has this root, or else the latest.
(DE META (*ROOT *NEW)
  (COND ((AND (NOT *NEW) (META-WITH-ROOT *ROOT))
         (SETQ META-TRANSLATORS
               (CONS (META-LOOK-UP *ROOT)
                     (META-FILTER META-TRANSLATORS
                                  (LAMBDA (IT) (NOT (EQ IT (META-LOOK-UP *ROOT)))))))))
  (META-LEAVE-BLOCKS)
  (EVAL (META-FOLLOW
          (LAMBDA ()
            (META-TRIAL
              (LAMBDA ()
                (META-READ-BLOCK *ROOT (AND *NEW T)
                                 (AND (NOT *NEW) (META-RULES (META-LATEST)))))))))
  (META-SELECT (META-LATEST))
  *ROOT)

(DE META-SESSION ()
  (SETQ META-WAS-INVOKED T)
  (AND META-TRANSLATORS (NOT META-CURRENT) (META-SELECT (META-LATEST)))
  (META-PROMPT))
