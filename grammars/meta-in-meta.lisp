% Translated from Little META by meta-in-meta.lm.
(META-BLOCK COPY T
  ((COPY COPY)
   (FORMS FORMS)
   (LISP LISP)
   (BLOCKS RULE-BLOCKS)
   (BLOCK RULE-BLOCK "(" "'" ")")
   (DEFINITIONS DEFINITIONS "." ";" ":" "=" ",")
   (ALTERNATIVES ALTERNATIVES "//" "/")
   (ELEMENTS ELEMENTS)
   (TEST TEST "=" "<" ">" "(" ")")
   (TOKEN TOKEN STR)
   (SEPARATOR SEPARATOR)
   (NAME RULE-NAME)
   (ACTION ACTION "." "=>" "(" ")" "," "+" "$" "=")
   (PIECE PIECE "/" "=")
   (MOVE MOVE ":")
   (CASE RULE-CASE "->")
   (STEPS STEPS)
   (ITEM ITEM "=" "(")
   (INNER-ITEM INNER-ITEM "(")
   (ITEMS ITEMS ")" ".")
   (SPLICE SPLICE)
   (DATUM DATUM "'" NUM)
   (INNER-DATUM INNER-DATUM "'")
   (DATA DATA ")" ".")
   (COMPOUND COMPOUND "(" STR "##" NUM "&<" ">"))
  (DE COPY NIL (PROGN (META-DO (SETQ PRINTER 'SHOW)) (FORMS)))
  (DE FORMS NIL (PROGN (META-DO (SETQ WRITER (LAMBDA (BLOCKS) (MAPC BLOCKS PRINTER)))) (LISP)))
  (DE LISP NIL (COND ((RULE-BLOCKS) (META-DO (WRITER (META-TAKE 1))) T)))
  (DE RULE-BLOCKS NIL
    (COND
      ((RULE-BLOCK)
       (OR
         (COND ((RULE-BLOCKS)) (T (META-DO (META-PUSH NIL)) T))
         (META-MISSING '(TEST "(BLOCKS / +NIL)") 'BLOCKS))
       (META-DO (META-PUSH (APPEND (LIST (META-TAKE 2)) (META-TAKE 1))))
       T)))
  (DE RULE-BLOCK NIL
    (COND
      ((META-TERMINAL "(")
       (OR
         (META-TEST (KEYWORD 'META) "=(KEYWORD 'META)")
         (META-UNTRUE '(TEST "=(KEYWORD 'META)") 'BLOCK))
       (OR (META-TERMINAL "'") (META-MISSING '(DELIMITER "'") 'BLOCK))
       (OR (RULE-NAME) (META-MISSING 'NAME 'BLOCK))
       (OR (RULE-NAME) (META-MISSING 'NAME 'BLOCK))
       (OR (META-TERMINAL ")") (META-MISSING '(DELIMITER ")") 'BLOCK))
       (OR (DEFINITIONS) (META-MISSING 'DEFINITIONS 'BLOCK))
       (META-DO (META-PUSH (APPEND (LIST 'BLOCK (META-TAKE 3) (META-TAKE 2)) (META-TAKE 1))))
       T)))
  (DE DEFINITIONS NIL
    (COND
      ((META-TERMINAL ".")
       (OR (DATUM) (META-MISSING 'DATUM 'DEFINITIONS))
       (OR (META-TERMINAL ";") (META-MISSING '(DELIMITER ";") 'DEFINITIONS))
       (OR (DEFINITIONS) (META-MISSING 'DEFINITIONS 'DEFINITIONS))
       (META-DO (META-PUSH (APPEND (LIST (LIST 'FORM (META-TAKE 2))) (META-TAKE 1))))
       T)
      ((META-TEST (AT-TYPED-FIN) "=(AT-TYPED-FIN)") (META-DO (META-PUSH NIL)) T)
      ((RULE-NAME)
       (OR
         (COND
           ((META-TERMINAL ":")
            (OR (ALTERNATIVES) (META-MISSING 'ALTERNATIVES 'DEFINITIONS))
            (OR (META-TERMINAL ";") (META-MISSING '(DELIMITER ";") 'DEFINITIONS))
            (OR (DEFINITIONS) (META-MISSING 'DEFINITIONS 'DEFINITIONS))
            (META-DO
              (META-PUSH
                (APPEND (LIST (APPEND (LIST 'RULE (META-TAKE 3)) (META-TAKE 2))) (META-TAKE 1))))
            T)
           ((META-TERMINAL "=")
            (OR
              (META-REPEAT
                (LAMBDA NIL (RULE-CASE))
                ","
                '(CASE REPEATED SEPARATED BY ",")
                'DEFINITIONS)
              (META-MISSING '(CASE REPEATED SEPARATED BY ",") 'DEFINITIONS))
            (OR (META-TERMINAL ";") (META-MISSING '(DELIMITER ";") 'DEFINITIONS))
            (OR (DEFINITIONS) (META-MISSING 'DEFINITIONS 'DEFINITIONS))
            (META-DO
              (META-PUSH
                (APPEND
                  (LIST (APPEND (LIST 'PATTERNS (META-TAKE 3)) (META-TAKE 2)))
                  (META-TAKE 1))))
            T)
           ((META-TEST (EQ (META-TAKE 1) 'FIN) "=(EQ #1 'FIN)") (META-DO (META-PUSH NIL)) T))
         (META-MISSING
           '(TEST "( ': ALTERNATIVES '; DEFINITIONS +((RULE #3 . #2) . #1) / '=...")
           'DEFINITIONS))
       T)))
  (DE ALTERNATIVES NIL
    (COND
      ((ELEMENTS)
       (OR
         (COND
           ((META-TERMINAL "//")
            (OR (ALTERNATIVES) (META-MISSING 'ALTERNATIVES 'ALTERNATIVES))
            (META-DO
              (META-PUSH (APPEND (LIST (APPEND (LIST 'TRY) (META-TAKE 2))) (META-TAKE 1))))
            T)
           ((META-TERMINAL "/")
            (OR (ALTERNATIVES) (META-MISSING 'ALTERNATIVES 'ALTERNATIVES))
            (META-DO
              (META-PUSH (APPEND (LIST (APPEND (LIST 'THEN) (META-TAKE 2))) (META-TAKE 1))))
            T)
           (T (META-DO (META-PUSH (LIST (APPEND (LIST 'THEN) (META-TAKE 1))))) T))
         (META-MISSING
           '(TEST "( '""//"" ALTERNATIVES +((TRY . #2) . #1) / '/ ALTERNATIVES +(...")
           'ALTERNATIVES))
       T)))
  (DE ELEMENTS NIL
    (COND
      ((COND
         ((ACTION))
         ((TEST)
          (COND
            ((SEPARATOR) (META-DO (META-PUSH (LIST 'REPEAT (META-TAKE 2) (META-TAKE 1)))) T))
          T))
       (OR
         (COND ((ELEMENTS)) (T (META-DO (META-PUSH NIL)) T))
         (META-MISSING '(TEST "(ELEMENTS / +NIL)") 'ELEMENTS))
       (META-DO (META-PUSH (APPEND (LIST (META-TAKE 2)) (META-TAKE 1))))
       T)))
  (DE TEST NIL
    (PROG ($START)
      (RETURN
        (COND
          ((META-TEST (AT 0 "'") "=(AT 0 ""'"")")
           (OR (TOKEN) (META-MISSING 'TOKEN 'TEST))
           (META-DO (META-PUSH (LIST 'QUOTED (META-TAKE 1))))
           T)
          ((META-TEST (AT 0 "@") "=(AT 0 ""@"")")
           (OR (TOKEN) (META-MISSING 'TOKEN 'TEST))
           (META-DO (META-PUSH (LIST 'FINAL (META-TAKE 1))))
           T)
          ((PROGN
             (META-DO (SETQ $START (INPOS)))
             (COND
               ((META-TERMINAL "=")
                (OR (DATUM) (META-MISSING 'DATUM 'TEST))
                (META-DO (META-PUSH (LIST 'EVAL (META-TAKE 1))))
                T)
               ((META-TERMINAL "<")
                (OR (ALTERNATIVES) (META-MISSING 'ALTERNATIVES 'TEST))
                (META-DO (CLOSING))
                (OR (META-TERMINAL ">") (META-MISSING '(DELIMITER ">") 'TEST))
                (META-DO (META-PUSH (APPEND (LIST 'OPTIONAL) (META-TAKE 1))))
                T)
               ((META-TERMINAL "(")
                (OR (ALTERNATIVES) (META-MISSING 'ALTERNATIVES 'TEST))
                (META-DO (CLOSING))
                (OR (META-TERMINAL ")") (META-MISSING '(DELIMITER ")") 'TEST))
                (META-DO (META-PUSH (APPEND (LIST 'GROUP) (META-TAKE 1))))
                T)))
           (META-DO (WRITTEN (META-PEEK 1) $START))
           T)
          ((RULE-NAME) (META-DO (META-PUSH (LIST 'CALL (META-TAKE 1)))) T)))))
  (DE TOKEN NIL
    (COND
      ((META-TEST (AT 1 """") "=(AT 1 """""""")")
       (META-DO (NEXTCH))
       (OR (META-STR) (META-MISSING 'STR 'TOKEN))
       (META-DO (META-PUSH (LIST 'TEXT (META-TAKE 1))))
       T)
      (T (META-DO (META-PUSH (PROG2 (NEXTCH) (TAKE-TOKEN)))) T)))
  (DE SEPARATOR NIL
    (COND
      ((META-TEST (AT 0 "-") "=(AT 0 ""-"")")
       (META-TEST
         (AND (AT 1 "'") (OR (NOT (AT 2 "-")) (AT 3 "-")) (NEXTCH))
         "=(AND (AT 1 ""'"") (OR (NOT (AT 2 ""-"")) (AT 3 ""-"")) (NEXTCH))")
       (OR (TOKEN) (META-MISSING 'TOKEN 'SEPARATOR))
       (OR
         (META-TEST (EQ (NEXTCH) '!-) "=(EQ (NEXTCH) '!-)")
         (META-UNTRUE '(TEST "=(EQ (NEXTCH) '!-)") 'SEPARATOR))
       T)))
  (DE RULE-NAME NIL
    (COND ((META-TEST (NAMEP 0) "=(NAMEP 0)") (META-DO (META-PUSH (TAKE 'IN-NAME))) T)))
  (DE ACTION NIL
    (COND
      ((META-TERMINAL ".")
       (OR (DATUM) (META-MISSING 'DATUM 'ACTION))
       (META-DO (META-PUSH (LIST 'DO (META-TAKE 1))))
       T)
      ((META-TERMINAL "=>")
       (OR (META-TERMINAL "(") (META-MISSING '(DELIMITER "(") 'ACTION))
       (OR
         (COND
           ((META-TERMINAL ")") (META-DO (META-PUSH (LIST 'WRITE))) T)
           ((META-REPEAT (LAMBDA NIL (PIECE)) "," '(PIECE REPEATED SEPARATED BY ",") 'ACTION)
            (OR (META-TERMINAL ")") (META-MISSING '(DELIMITER ")") 'ACTION))
            (META-DO (META-PUSH (APPEND (LIST 'WRITE) (META-TAKE 1))))
            T))
         (META-MISSING '(TEST "(') +(WRITE) / PIECE-,- ') +(WRITE . #1))") 'ACTION))
       T)
      ((META-TERMINAL "+")
       (OR
         (COND
           ((SPLICE)
            (OR (ITEM) (META-MISSING 'ITEM 'ACTION))
            (META-DO (META-PUSH (LIST 'SPLICE (META-TAKE 1))))
            T)
           ((ITEM)))
         (META-MISSING '(TEST "(SPLICE ITEM +(SPLICE #1) / ITEM)") 'ACTION))
       (META-DO (META-PUSH (LIST 'PUSH (META-TAKE 1))))
       T)
      ((COND
         ((META-ATTEMPT
            (LAMBDA NIL
              (COND
                ((META-TEST (KEYWORD 'FOR) "=(KEYWORD 'FOR)")
                 (OR
                   (META-TEST (KEYWORD 'EACH) "=(KEYWORD 'EACH)")
                   (META-UNTRUE '(TEST "=(KEYWORD 'EACH)") 'ACTION))
                 T)))))
         ((META-TEST NIL "=NIL")))
       (OR (META-TERMINAL "$") (META-MISSING '(DELIMITER "$") 'ACTION))
       (OR (RULE-NAME) (META-MISSING 'NAME 'ACTION))
       (OR
         (META-TEST (KEYWORD 'IN) "=(KEYWORD 'IN)")
         (META-UNTRUE '(TEST "=(KEYWORD 'IN)") 'ACTION))
       (META-TERMINAL "=")
       (OR (DATUM) (META-MISSING 'DATUM 'ACTION))
       (OR
         (COND
           ((META-TEST (KEYWORD 'DO) "=(KEYWORD 'DO)"))
           ((META-TEST (KEYWORD 'COLLECT) "=(KEYWORD 'COLLECT)")))
         (META-MISSING '(TEST "(=(KEYWORD 'DO) / =(KEYWORD 'COLLECT))") 'ACTION))
       (OR
         (COND
           ((ACTION))
           ((META-TERMINAL "=")
            (OR (DATUM) (META-MISSING 'DATUM 'ACTION))
            (META-DO (META-PUSH (LIST 'DO (META-TAKE 1))))
            T))
         (META-MISSING '(TEST "(ACTION / '= DATUM +(DO #1))") 'ACTION))
       (META-DO (META-PUSH (LIST 'FOR (META-TAKE 3) (META-TAKE 2) (META-TAKE 1))))
       T)))
  (DE PIECE NIL
    (COND
      ((META-TERMINAL "/") (META-DO (META-PUSH (LIST 'NEWLINE))) T)
      ((COND
         ((MOVE)
          (META-TERMINAL "=")
          (OR (DATUM) (META-MISSING 'DATUM 'PIECE))
          (META-DO (META-PUSH (LIST 'MOVE (META-TAKE 2) (META-TAKE 1))))
          T)))
      ((PROGN (META-TERMINAL "=") T) (OR (DATUM) (META-MISSING 'DATUM 'PIECE)) T)))
  (DE MOVE NIL
    (COND
      ((META-ATTEMPT
         (LAMBDA NIL
           (COND
             ((RULE-NAME)
              (OR
                (META-TEST (MEMQ (META-PEEK 1) '(COL SPACE)) "=(MEMQ ##1 '(COL SPACE))")
                (META-UNTRUE '(TEST "=(MEMQ ##1 '(COL SPACE))") 'MOVE))
              (OR (META-TERMINAL ":") (META-MISSING '(DELIMITER ":") 'MOVE))
              T)))))
      ((META-TEST NIL "=NIL"))))
  (DE RULE-CASE NIL
    (COND
      ((DATUM)
       (OR (META-TERMINAL "->") (META-MISSING '(DELIMITER "->") 'CASE))
       (OR (STEPS) (META-MISSING 'STEPS 'CASE))
       (META-DO (META-PUSH (APPEND (LIST 'CASE (META-TAKE 2)) (META-TAKE 1))))
       T)))
  (DE STEPS NIL
    (COND
      ((COND ((ACTION)) ((ITEM)))
       (OR
         (COND ((STEPS)) (T (META-DO (META-PUSH NIL)) T))
         (META-MISSING '(TEST "(STEPS / +NIL)") 'STEPS))
       (META-DO (META-PUSH (APPEND (LIST (META-TAKE 2)) (META-TAKE 1))))
       T)))
  (DE ITEM NIL
    (COND
      ((META-TERMINAL "=")
       (OR (DATUM) (META-MISSING 'DATUM 'ITEM))
       (META-DO (META-PUSH (LIST 'EVAL (META-TAKE 1))))
       T)
      ((META-TERMINAL "(")
       (OR (ITEMS) (META-MISSING 'ITEMS 'ITEM))
       (META-DO (META-PUSH (APPEND (LIST 'LIST) (META-TAKE 1))))
       T)
      ((DATUM))))
  (DE INNER-ITEM NIL
    (COND
      ((META-TEST (PREFIX "=") "=(PREFIX ""="")")
       (OR (INNER-DATUM) (META-MISSING 'INNER-DATUM 'INNER-ITEM))
       (META-DO (META-PUSH (LIST 'EVAL (META-TAKE 1))))
       T)
      ((META-TERMINAL "(")
       (OR (ITEMS) (META-MISSING 'ITEMS 'INNER-ITEM))
       (META-DO (META-PUSH (APPEND (LIST 'LIST) (META-TAKE 1))))
       T)
      ((INNER-DATUM))))
  (DE ITEMS NIL
    (COND
      ((META-TERMINAL ")") (META-DO (META-PUSH NIL)) T)
      ((META-TERMINAL ".")
       (OR (INNER-ITEM) (META-MISSING 'INNER-ITEM 'ITEMS))
       (OR (META-TERMINAL ")") (META-MISSING '(DELIMITER ")") 'ITEMS))
       (META-DO (META-PUSH (LIST (LIST 'TAIL (META-TAKE 1)))))
       T)
      ((COND
         ((SPLICE)
          (OR (INNER-ITEM) (META-MISSING 'INNER-ITEM 'ITEMS))
          (META-DO (META-PUSH (LIST 'SPLICE (META-TAKE 1))))
          T)
         ((INNER-ITEM)))
       (OR (ITEMS) (META-MISSING 'ITEMS 'ITEMS))
       (META-DO (META-PUSH (APPEND (LIST (META-TAKE 2)) (META-TAKE 1))))
       T)))
  (DE SPLICE NIL
    (META-TEST
      (AND (NOT (DIGIT (PEEKCH 1))) (PREFIX "-"))
      "=(AND (NOT (DIGIT (PEEKCH 1))) (PREFIX ""-""))"))
  (DE DATUM NIL
    (COND
      ((META-TERMINAL "'")
       (OR (DATUM) (META-MISSING 'DATUM 'DATUM))
       (META-DO (META-PUSH (LIST 'QUOTE (META-TAKE 1))))
       T)
      ((COMPOUND))
      ((RULE-NAME))
      ((META-NUM))
      ((META-TEST
         (AND (DIGIT (PEEKCH 1)) (PREFIX "-"))
         "=(AND (DIGIT (PEEKCH 1)) (PREFIX ""-""))")
       (META-DO (META-PUSH (COMPRESS (CONS '!- (TAKE-WHILE 'IN-NUMBER)))))
       T)))
  (DE INNER-DATUM NIL
    (COND
      ((META-TERMINAL "'")
       (OR (INNER-DATUM) (META-MISSING 'INNER-DATUM 'INNER-DATUM))
       (META-DO (META-PUSH (LIST 'QUOTE (META-TAKE 1))))
       T)
      ((COMPOUND))
      ((META-TEST (IN-ATOM) "=(IN-ATOM)") (META-DO (META-PUSH (TAKE 'IN-ATOM))) T)))
  (DE DATA NIL
    (COND
      ((PROGN (META-DO (CLOSING)) (META-TERMINAL ")")) (META-DO (META-PUSH NIL)) T)
      ((META-TERMINAL ".")
       (OR (INNER-DATUM) (META-MISSING 'INNER-DATUM 'DATA))
       (META-DO (CLOSING))
       (OR (META-TERMINAL ")") (META-MISSING '(DELIMITER ")") 'DATA))
       (META-DO (META-PUSH (LIST (LIST 'TAIL (META-TAKE 1)))))
       T)
      ((INNER-DATUM)
       (OR (DATA) (META-MISSING 'DATA 'DATA))
       (META-DO (META-PUSH (APPEND (LIST (META-TAKE 2)) (META-TAKE 1))))
       T)))
  (DE COMPOUND NIL
    (COND
      ((META-TERMINAL "(")
       (OR (DATA) (META-MISSING 'DATA 'COMPOUND))
       (META-DO (META-PUSH (APPEND (LIST 'LIST) (META-TAKE 1))))
       T)
      ((META-STR))
      ((META-TERMINAL "##")
       (OR (META-NUM) (META-MISSING 'NUM 'COMPOUND))
       (META-DO (META-PUSH (LIST 'PEEK (META-TAKE 1))))
       T)
      ((META-TEST
         (AND (DIGIT (PEEKCH 1)) (PREFIX "#"))
         "=(AND (DIGIT (PEEKCH 1)) (PREFIX ""#""))")
       (OR (META-NUM) (META-MISSING 'NUM 'COMPOUND))
       (META-DO (META-PUSH (LIST 'TAKE (META-TAKE 1))))
       T)
      ((META-TEST
         (AND (OR (NAMEP 1) (ALNUMP 1)) (PREFIX "$"))
         "=(AND (OR (NAMEP 1) (ALNUMP 1)) (PREFIX ""$""))")
       (OR (COND ((RULE-NAME)) ((META-NUM))) (META-MISSING '(TEST "(NAME / NUM)") 'COMPOUND))
       (META-DO (META-PUSH (LIST 'LOCAL (META-TAKE 1))))
       T)
      ((META-TEST
         (AND (DIGIT (PEEKCH 1)) (PREFIX "&"))
         "=(AND (DIGIT (PEEKCH 1)) (PREFIX ""&""))")
       (OR (META-NUM) (META-MISSING 'NUM 'COMPOUND))
       (META-DO (META-PUSH (LIST 'PIECE (META-TAKE 1))))
       T)
      ((META-TERMINAL "&<")
       (OR (DATUM) (META-MISSING 'DATUM 'COMPOUND))
       (OR (META-TERMINAL ">") (META-MISSING '(DELIMITER ">") 'COMPOUND))
       (OR (META-NUM) (META-MISSING 'NUM 'COMPOUND))
       (META-DO (META-PUSH (LIST 'PIECE (META-TAKE 1) (META-TAKE 1))))
       T)))
  (DE SHOW-SLASH (META-SUBJECT)
    (PROG (&1)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(&1 T) '(&1))
           (PROGN (TERPRI) (PRIN2 " ") T)
           (SHOW-SLASH (LIST &1 NIL)))
          ((META-MATCH META-SUBJECT '(TRY NIL) 'NIL) (PROGN (PRIN2 " // ") T))
          ((META-MATCH META-SUBJECT '(THEN NIL) 'NIL) (PROGN (PRIN2 " / ") T))))))
  (DE SHOW (META-SUBJECT)
    (PROG (&1 &2 &3)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(BLOCK &1 &2 . &3) '(&1 &2 &3))
           (PROGN (PRIN2 "(META '") T)
           (SHOW-ALL (LIST &1 &2) " ")
           (PROGN (PRIN2 ")") (TERPRI) T)
           (SHOW-ALL &3 "")
           (PROGN (PRIN2 "FIN") (TERPRI) T))
          ((META-MATCH META-SUBJECT '(FORM &1) '(&1))
           (PROGN (PRIN2 ".") T)
           (SHOW &1)
           (PROGN (PRIN2 " ;") (TERPRI) T))
          ((META-MATCH META-SUBJECT '(RULE &1 . &2) '(&1 &2))
           (SHOW &1)
           (PROGN (PRIN2 ": ") T)
           (SHOW-CHOICE &2 T)
           (PROGN (PRIN2 " ;") (TERPRI) T))
          ((META-MATCH META-SUBJECT '(PATTERNS &1 . &2) '(&1 &2))
           (SHOW &1)
           (PROGN (PRIN2 " =") T)
           (SHOW-ALL &2 ",")
           (PROGN (PRIN2 " ;") (TERPRI) T))
          ((META-MATCH META-SUBJECT '(CASE &1 . &2) '(&1 &2))
           (PROGN (TERPRI) (META-COL 3) T)
           (SHOW &1)
           (PROGN (PRIN2 " -> ") T)
           (SHOW-ALL &2 " "))
          ((META-MATCH META-SUBJECT '(CALL &1) '(&1)) (SHOW &1))
          ((META-MATCH META-SUBJECT '(QUOTED &1) '(&1)) (PROGN (PRIN2 "'") T) (SHOW &1))
          ((META-MATCH META-SUBJECT '(FINAL &1) '(&1)) (PROGN (PRIN2 "@") T) (SHOW &1))
          ((META-MATCH META-SUBJECT '(WORD &1) '(&1)) (SHOW &1))
          ((META-MATCH META-SUBJECT '(TEXT &1) '(&1)) (SHOW &1))
          ((META-MATCH META-SUBJECT '(MARK . &1) '(&1)) (MAPC &1 'PRIN2))
          ((META-MATCH META-SUBJECT '(GROUP . &1) '(&1))
           (PROGN (PRIN2 "( ") T)
           (SHOW-CHOICE &1 NIL)
           (PROGN (PRIN2 " )") T))
          ((META-MATCH META-SUBJECT '(OPTIONAL . &1) '(&1))
           (PROGN (PRIN2 "< ") T)
           (SHOW-CHOICE &1 NIL)
           (PROGN (PRIN2 " >") T))
          ((META-MATCH META-SUBJECT '(REPEAT &1 (WORD &2)) '(&1 &2))
           (SHOW &1)
           (PROGN (PRIN2 "-'") T)
           (SHOW &2)
           (PROGN (PRIN2 "-") T))
          ((META-MATCH META-SUBJECT '(REPEAT &1 &2) '(&1 &2))
           (SHOW &1)
           (PROGN (PRIN2 "-") T)
           (SHOW &2)
           (PROGN (PRIN2 "-") T))
          ((META-MATCH META-SUBJECT '(DO &1) '(&1)) (PROGN (PRIN2 ".") T) (SHOW &1))
          ((META-MATCH META-SUBJECT '(PUSH &1) '(&1)) (PROGN (PRIN2 "+") T) (SHOW &1))
          ((META-MATCH META-SUBJECT '(WRITE . &1) '(&1))
           (PROGN (PRIN2 "=>(") T)
           (SHOW-ALL &1 ", ")
           (PROGN (PRIN2 ")") T))
          ((META-MATCH META-SUBJECT '(NEWLINE) 'NIL) (PROGN (PRIN2 "/") T))
          ((META-MATCH META-SUBJECT '(MOVE &1 &2) '(&1 &2))
           (PROGN (PRIN2 &1) (PRIN2 ":") T)
           (SHOW &2))
          ((META-MATCH META-SUBJECT '(FOR &1 &2 &3) '(&1 &2 &3))
           (PROGN (PRIN2 "FOR EACH $") T)
           (SHOW &1)
           (PROGN (PRIN2 " IN ") T)
           (SHOW &2)
           (PROGN (PRIN2 " DO ") T)
           (SHOW &3))
          ((META-MATCH META-SUBJECT '(LIST . &1) '(&1))
           (PROGN (PRIN2 "(") T)
           (SHOW-ALL &1 " ")
           (PROGN (PRIN2 ")") T))
          ((META-MATCH META-SUBJECT '(TAIL &1) '(&1)) (PROGN (PRIN2 ". ") T) (SHOW &1))
          ((META-MATCH META-SUBJECT ''&1 '(&1)) (PROGN (PRIN2 "'") T) (SHOW &1))
          ((META-MATCH META-SUBJECT '(EVAL &1) '(&1)) (PROGN (PRIN2 "=") T) (SHOW &1))
          ((META-MATCH META-SUBJECT '(SPLICE &1) '(&1)) (PROGN (PRIN2 "-") T) (SHOW &1))
          ((META-MATCH META-SUBJECT '(TAKE &1) '(&1)) (PROGN (PRIN2 "#") (PRIN2 &1) T))
          ((META-MATCH META-SUBJECT '(PEEK &1) '(&1)) (PROGN (PRIN2 "##") (PRIN2 &1) T))
          ((META-MATCH META-SUBJECT '(LOCAL &1) '(&1)) (PROGN (PRIN2 "$") T) (SHOW &1))
          ((META-MATCH META-SUBJECT '(PIECE &1) '(&1)) (PROGN (PRIN2 "&") (PRIN2 &1) T))
          ((META-MATCH META-SUBJECT '(PIECE &1 &2) '(&1 &2))
           (PROGN (PRIN2 "&<") T)
           (SHOW &2)
           (PROGN (PRIN2 ">") (PRIN2 &1) T))
          ((META-MATCH META-SUBJECT '&1 '(&1)) (PRIN1 &1))))))
  (DE OF-SUPPORT (META-SUBJECT)
    (PROG (&1) (RETURN (COND ((META-MATCH META-SUBJECT '(M E T A !- . &1) '(&1)) T)))))
  (DE BRACKETED (META-SUBJECT)
    (PROG (&1)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(EVAL (LIST . &1)) '(&1)) T)
          ((META-MATCH META-SUBJECT '(EVAL &1) '(&1)) NIL)
          ((META-MATCH META-SUBJECT '&1 '(&1)) T)))))
  (DE CODE-OF (META-SUBJECT)
    (PROG (&1 $LABEL)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(LIST . &1) '(&1)) (NOTE-CALL (DATA-OF &1 'CODE-OF)))
          ((META-MATCH META-SUBJECT ''&1 '(&1)) (LIST 'QUOTE (CODE-OF &1)))
          ((META-MATCH META-SUBJECT '(TAKE &1) '(&1)) (LIST 'META-TAKE &1))
          ((META-MATCH META-SUBJECT '(PEEK &1) '(&1)) (LIST 'META-PEEK &1))
          ((AND (META-MATCH META-SUBJECT '(LOCAL &1) '(&1)) (NUMBERP &1))
           (SETQ $LABEL (USE-LOCAL (JOINED "$" &1)))
           (LIST 'OR $LABEL (LIST 'SETQ $LABEL (LIST (BUILT-IN 'GENSYM)))))
          ((META-MATCH META-SUBJECT '(LOCAL &1) '(&1)) (USE-LOCAL (JOINED "$" &1)))
          ((META-MATCH META-SUBJECT '(PIECE &1) '(&1)) (JOINED "&" &1))
          ((META-MATCH META-SUBJECT '&1 '(&1)) &1)))))
  (DE NOTE-CALL (META-SUBJECT)
    (PROG (&1 &2 &3)
      (RETURN
        (COND
          ((AND
             (META-MATCH META-SUBJECT '(&1 &2 . &3) '(&1 &2 &3))
             (MEMQ &1 '(DE DF DM))
             (IDP &2))
           (FLAG (LIST &2) 'IS-DEFINED)
           (APPEND (LIST &1 &2) &3))
          ((AND (META-MATCH META-SUBJECT '(&1 . &2) '(&1 &2)) (IDP &1))
           (FLAG (LIST &1) 'IS-CALLED)
           (APPEND (LIST &1) &2))
          ((META-MATCH META-SUBJECT '&1 '(&1)) &1)))))
  (DE ITEM-OF (META-SUBJECT)
    (PROG (&1)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(LIST . &1) '(&1)) (JOIN-PARTS (PARTS-OF &1 NIL)))
          ((META-MATCH META-SUBJECT '(EVAL &1) '(&1)) (CODE-OF &1))
          ((META-MATCH META-SUBJECT '(SPLICE &1) '(&1)) (LIST 'META-SPLICE (ITEM-OF &1)))
          ((AND (META-MATCH META-SUBJECT '&1 '(&1)) (AND (IDP &1) (NOT (MEMQ &1 '(T NIL)))))
           (LIST 'QUOTE &1))
          ((META-MATCH META-SUBJECT '&1 '(&1)) (CODE-OF &1))))))
  (DE PART-OF (META-SUBJECT)
    (PROG (&1)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(SPLICE &1) '(&1)) (LIST (LIST 'SPLICE &1)))
          ((META-MATCH META-SUBJECT '(TAIL &1) '(&1)) (LIST &1))))))
  (DE JOIN-PARTS (META-SUBJECT)
    (PROG (&1)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT 'NIL 'NIL) NIL)
          ((META-MATCH META-SUBJECT '(&1) '(&1)) &1)
          ((META-MATCH META-SUBJECT '&1 '(&1)) (APPEND (LIST (BUILT-IN 'APPEND)) &1))))))
  (DE ACTION-OF (META-SUBJECT)
    (PROG (&1 &2 &3)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(DO &1) '(&1)) (CODE-OF &1))
          ((META-MATCH META-SUBJECT '(PUSH (SPLICE &1)) '(&1))
           (LIST 'META-EACH (ITEM-OF (LIST 'SPLICE &1)) (LIST 'QUOTE 'META-PUSH)))
          ((META-MATCH META-SUBJECT '(PUSH &1) '(&1)) (LIST 'META-PUSH (ITEM-OF &1)))
          ((META-MATCH META-SUBJECT '(WRITE . &1) '(&1))
           (APPEND (LIST 'PROGN) (META-SPLICE (MAPCAR &1 'OUTPUT-OF)) (LIST T)))
          ((META-MATCH META-SUBJECT '(FOR &1 &2 &3) '(&1 &2 &3))
           (LIST 'META-EACH (CODE-OF &2) (LOOP-OF (JOINED "$" &1) &3)))
          ((META-MATCH META-SUBJECT '&1 '(&1)) (ITEM-OF &1))))))
  (DE OUTPUT-OF (META-SUBJECT)
    (PROG (&1 &2)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(NEWLINE) 'NIL) (LIST (BUILT-IN 'TERPRI)))
          ((META-MATCH META-SUBJECT '(MOVE &1 &2) '(&1 &2))
           (LIST (JOINED "META-" &1) (CODE-OF &2)))
          ((META-MATCH META-SUBJECT '&1 '(&1)) (LIST (BUILT-IN 'PRIN2) (CODE-OF &1)))))))
  (DE SPELLING-OF (META-SUBJECT)
    (PROG (&1 &2)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(MARK . &1) '(&1)) (STRING-OF &1))
          ((META-MATCH META-SUBJECT '(&1 &2) '(&1 &2)) (STRING-OF (EXPLODE2 &2)))))))
  (DE TEST-OF (META-SUBJECT)
    (PROG (&1 &2)
      (RETURN
        (COND
          ((AND (META-MATCH META-SUBJECT '(CALL &1) '(&1)) (MEMQ &1 '(ID NUM STR)))
           (LIST (JOINED "META-" (USE-TOKEN &1))))
          ((META-MATCH META-SUBJECT '(CALL &1) '(&1))
           (OR TYPED (FLAGP &1 'IS-RULE) (ERROR 0 (LIST "no rule is named" &1)))
           (LIST (FUNCTION-OF &1)))
          ((META-MATCH META-SUBJECT '(QUOTED &1) '(&1))
           (LIST 'META-TERMINAL (TERMINAL-OF &1)))
          ((META-MATCH META-SUBJECT '(FINAL &1) '(&1)) (LIST 'META-FINAL (TERMINAL-OF &1)))
          ((META-MATCH META-SUBJECT '(GROUP . &1) '(&1)) (CHOICE-OF &1))
          ((META-MATCH META-SUBJECT '(OPTIONAL . &1) '(&1)) (LIST 'PROGN (CHOICE-OF &1) T))
          ((META-MATCH META-SUBJECT '(REPEAT &1 &2) '(&1 &2))
           (LIST
             'META-REPEAT
             (LIST 'LAMBDA NIL (TEST-OF &1))
             (TERMINAL-OF &2)
             (LIST 'QUOTE (DESCRIBE (LIST 'REPEAT &1 &2)))
             (LIST 'QUOTE RULE)))
          ((META-MATCH META-SUBJECT '&1 '(&1))
           (LIST 'META-TEST (CODE-OF (CADR &1)) (TEXT-OF &1)))))))
  (DE DESCRIBE (META-SUBJECT)
    (PROG (&1 &2)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(CALL &1) '(&1)) &1)
          ((AND (META-MATCH META-SUBJECT '(&1 &2) '(&1 &2)) (MEMQ &1 '(QUOTED FINAL)))
           (LIST 'DELIMITER (SPELLING-OF &2)))
          ((META-MATCH META-SUBJECT '(REPEAT &1 &2) '(&1 &2))
           (LIST (DESCRIBE &1) 'REPEATED 'SEPARATED 'BY (SPELLING-OF &2)))
          ((META-MATCH META-SUBJECT '&1 '(&1)) (LIST 'TEST (TEXT-OF &1)))))))
  (DE SEQUENCE-OF (META-SUBJECT)
    (PROG (&1)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(&1) '(&1)) &1)
          ((META-MATCH META-SUBJECT '&1 '(&1)) (APPEND (LIST 'PROGN) &1))))))
  (DE ALTERNATIVE-OF (META-SUBJECT)
    (PROG (&1)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(THEN . &1) '(&1)) (CLAUSE-OF &1 NIL))
          ((META-MATCH META-SUBJECT '(TRY . &1) '(&1))
           (LIST (LIST 'META-ATTEMPT (LIST 'LAMBDA NIL (LIST 'COND (CLAUSE-OF &1 NIL))))))))))
  (DE CONDITIONAL (META-SUBJECT)
    (PROG (&1)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '((&1)) '(&1)) &1)
          ((META-MATCH META-SUBJECT '&1 '(&1)) (APPEND (LIST 'COND) &1))))))
  (DE LOOP-OVER (META-SUBJECT)
    (PROG (&1 &2)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(&1 &2) '(&1 &2))
           (LIST
             'PROG
             NIL
             (LIST 'OR &1 (LIST 'RETURN NIL))
             'AGAIN
             (LIST 'AND &2 (LIST 'GO 'AGAIN))
             (LIST 'RETURN T)))))))
  (DE SHAPE-OF (META-SUBJECT)
    (PROG (&1 &2)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(LIST . &1) '(&1)) (DATA-OF &1 'SHAPE-OF))
          ((META-MATCH META-SUBJECT ''&1 '(&1)) (LIST 'QUOTE (SHAPE-OF &1)))
          ((META-MATCH META-SUBJECT '(PIECE &1 &2) '(&1 &2))
           (SETQ PREDICATES (APPEND PREDICATES (LIST (CODE-OF &2))))
           (SHAPE-OF (LIST 'PIECE &1)))
          ((META-MATCH META-SUBJECT '(PIECE &1) '(&1))
           (SETQ PIECES (ADJOIN (JOINED "&" &1) PIECES))
           (USE-LOCAL (JOINED "&" &1)))
          ((META-MATCH META-SUBJECT '&1 '(&1)) &1)))))
  (DE DEFINITION-OF (META-SUBJECT)
    (PROG (&1 &2)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(RULE &1 . &2) '(&1 &2)) (LIST (RULE-OF &1 &2)))
          ((META-MATCH META-SUBJECT '(PATTERNS &1 . &2) '(&1 &2))
           (LIST (PATTERNS-OF &1 &2)))
          ((META-MATCH META-SUBJECT '(FORM &1) '(&1))
           (SETQ FORMS (CONS (CODE-OF &1) FORMS))
           NIL)))))
  (DE NOTE-RULE (META-SUBJECT)
    (PROG (&1 &2)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(RULE &1 . &2) '(&1 &2)) (FLAG (LIST &1) 'IS-RULE))))))
  (DE QUOTATION (META-SUBJECT)
    (PROG (&1) (RETURN (COND ((META-MATCH META-SUBJECT ''&1 '(&1)) T)))))
  (DE PLAIN (META-SUBJECT)
    (PROG (&1 &2)
      (RETURN
        (COND
          ((AND
             (META-MATCH META-SUBJECT '(!! &1 . &2) '(&1 &2))
             (MEMQ &1 '($ &))
             (NOT (MEMQ '!! &2)))
           T)))))
  (DE HEADING (META-SUBJECT)
    (PROG (&1)
      (RETURN
        (COND
          ((META-MATCH META-SUBJECT '(DE . &1) '(&1)) 2)
          ((META-MATCH META-SUBJECT '(LAMBDA . &1) '(&1)) 1)
          ((META-MATCH META-SUBJECT '(PROG . &1) '(&1)) 1)
          ((META-MATCH META-SUBJECT '&1 '(&1)) 0)))))
  (DE NEW-LINE (META-SUBJECT)
    (PROG (&1)
      (RETURN (COND ((META-MATCH META-SUBJECT '&1 '(&1)) (PROGN (TERPRI) (META-COL &1) T))))))
  (SETQ PRINTER 'PRINT)
  (SETQ WRITER 'WRITE-LISP)
  (DE AT (N CHARACTERS) (MEMQ (PEEKCH N) (EXPLODE2 CHARACTERS)))
  (DE ALNUMP (N) (OR (LITER (PEEKCH N)) (DIGIT (PEEKCH N))))
  (DE BLANKP (N) (OR (NULL (PEEKCH N)) (SEPRP (PEEKCH N))))
  (DE NAMEP (N) (OR (LITER (PEEKCH N)) (AT N "!")))
  (DE TAKE-WHILE (MORE)
    (PROG (TAKEN)
      NEXT
      (COND
        ((NOT (MORE)) (RETURN (REVERSE TAKEN)))
        ((AT 0 "!") (SETQ TAKEN (CONS (NEXTCH) TAKEN))))
      (SETQ TAKEN (CONS (NEXTCH) TAKEN))
      (GO NEXT)))
  (DE IN-NAME-AT (N) (OR (ALNUMP N) (AT N "!_") (AND (AT N "-") (ALNUMP (ADD1 N)))))
  (DE IN-NAME NIL (IN-NAME-AT 0))
  (DE IN-ATOM NIL (NOT (OR (BLANKP 0) (AT 0 "()'""%;,."))))
  (DE IN-NUMBER NIL (DIGIT (PEEKCH)))
  (DE IN-NUMERAL NIL (ALNUMP 0))
  (DE TAKE (MORE) (COMPRESS (TAKE-WHILE MORE)))
  (DE KEYWORD (WORD) (EQUAL (TAKE-WHILE 'IN-NAME) (EXPLODE WORD)))
  (DE PREFIX (SIGN) (AND (AT 0 SIGN) (NOT (BLANKP 1)) (NOT (AT 1 ")")) (NEXTCH)))
  (DE TAKE-TOKEN NIL
    (COND
      ((OR (LITER (PEEKCH)) (AND (AT 0 "!") (NOT (BLANKP 1)) (NOT (AT 1 ";=-"))))
       (LIST 'WORD (TAKE 'IN-NAME)))
      ((DIGIT (PEEKCH)) (LIST 'TEXT (COMPRESS (APPEND '(!") (TAKE-WHILE 'IN-NUMERAL) '(!")))))
      ((MEMBER (LIST (PEEKCH) (PEEKCH 1)) PAIRS) (LIST 'MARK (NEXTCH) (NEXTCH)))
      ((BLANKP 0) (ERROR 0 "a terminal must follow at once"))
      (T (LIST 'MARK (NEXTCH)))))
  (SETQ PAIRS
    (MAPCAR '(":=" "<=" ">=" "<>" "==" "!=" "**" "->" "=>" "<<" ">>" "&&" "||" "..") 'EXPLODE2))
  (SETQ TEXTS NIL)
  (SETQ CLOSED 0)
  (DE CLOSING NIL (SETQ CLOSED (INPOS)))
  (DE WRITTEN (FORM START)
    (SETQ TEXTS
      (CONS FORM
        (CONS (INTEXT START (COND ((LESSP START CLOSED) (ADD1 CLOSED)) (T (INPOS)))) TEXTS))))
  (SETQ TYPED NIL)
  (DE AT-TYPED-FIN NIL
    (PROG (N)
      (SETQ N 3)
      (OR (AND TYPED (AT 0 "F") (AT 1 "I") (AT 2 "N") (NOT (IN-NAME-AT 3))) (RETURN NIL))
      NEXT
      (COND ((AT N " ") (SETQ N (ADD1 N)) (GO NEXT)))
      (RETURN (NOT (AT N ":=")))))
  (DE SHOW-ALL (ALL BETWEEN)
    (MAP ALL (LAMBDA (REST) (SHOW (CAR REST)) (AND (CDR REST) (PRIN2 BETWEEN)))))
  (DE SHOW-CHOICE (ALL OUTERMOST)
    (MAP ALL
      (LAMBDA (REST)
        (SHOW-ALL (CDAR REST) " ")
        (AND (CDR REST) (SHOW-SLASH (LIST (CAAR REST) OUTERMOST))))))
  (DE STRING-OF (CHARACTERS) (COMPRESS (APPEND '(!") (MAPCAN CHARACTERS 'IN-STRING) '(!"))))
  (DE IN-STRING (C) (COND ((EQ C '!") (LIST C C)) (T (LIST C))))
  (DE JOINED (PREFIX NAME) (INTERN (STRING-OF (APPEND (EXPLODE2 PREFIX) (EXPLODE2 NAME)))))
  (DE FUNCTION-OF (RULE)
    (OR
      (GET RULE 'ITS-FUNCTION)
      (PROG (NAME)
        (SETQ NAME RULE)
        NEXT
        (OR (TAKEN NAME) (AND (NEQ NAME RULE) (FLAGP NAME 'IS-RULE)) (RETURN NAME))
        (SETQ NAME (JOINED "RULE-" NAME))
        (GO NEXT))))
  (DE TAKEN (NAME)
    (OR
      (BUILTINP NAME)
      (FLAGP NAME 'IS-CALLED)
      (FLAGP NAME 'IS-DEFINED)
      (MEMQ NAME '(META INVOKE))
      (OF-SUPPORT (EXPLODE2 NAME))))
  (DE BUILT-IN (NAME) (COND ((FLAGP NAME 'IS-DEFINED) (JOINED "META-" NAME)) (T NAME)))
  (DE ADJOIN (ONE ALL) (COND ((MEMBER ONE ALL) ALL) (T (APPEND ALL (LIST ONE)))))
  (DE USE-TOKEN (ONE) (SETQ TOKENS (ADJOIN ONE TOKENS)) ONE)
  (DE USE-LOCAL (ONE) (SETQ LOCALS (ADJOIN ONE LOCALS)) ONE)
  (DE TEXT-OF (FORM)
    (PROG (REST KEPT)
      (SETQ REST (EXPLODE2 (CADR (MEMQ FORM TEXTS))))
      NEXT
      (COND
        ((OR (NULL REST) (AND (EQ (CAR REST) '!%) (NOT (BRACKETED FORM))))
         (AND (SEPRP (CAR KEPT)) (SETQ KEPT (CDR KEPT)))
         (RETURN (STRING-OF (REVERSE KEPT))))
        ((GEQ (LENGTH KEPT) 60) (RETURN (STRING-OF (APPEND (REVERSE KEPT) '(!. !. !.)))))
        ((NOT (SEPRP (CAR REST))) (SETQ KEPT (CONS (CAR REST) KEPT)))
        ((NOT (SEPRP (CAR KEPT))) (SETQ KEPT (CONS '!  KEPT))))
      (SETQ REST (CDR REST))
      (GO NEXT)))
  (DE DATA-OF (ALL EACH)
    (COND
      ((NULL ALL) NIL)
      ((AND (PAIRP (CAR ALL)) (EQ (CAAR ALL) 'TAIL)) (EACH (CADAR ALL)))
      (T (CONS (EACH (CAR ALL)) (DATA-OF (CDR ALL) EACH)))))
  (DE PARTS-OF (ALL RUN)
    (COND
      ((AND ALL (NOT (PART-OF (CAR ALL)))) (PARTS-OF (CDR ALL) (CONS (ITEM-OF (CAR ALL)) RUN)))
      (RUN (CONS (CONS (BUILT-IN 'LIST) (REVERSE RUN)) (PARTS-OF ALL NIL)))
      (ALL (CONS (ITEM-OF (CAR (PART-OF (CAR ALL)))) (PARTS-OF (CDR ALL) NIL)))))
  (DE LOOP-OF (VARIABLE BODY)
    (PROG (WAS-LOCAL)
      (SETQ WAS-LOCAL (MEMQ VARIABLE LOCALS))
      (SETQ BODY (ACTION-OF BODY))
      (OR WAS-LOCAL (SETQ LOCALS (DELETE VARIABLE LOCALS)))
      (RETURN (LIST 'LAMBDA (LIST VARIABLE) BODY))))
  (DE TERMINAL-OF (TERMINAL)
    (PROG (TEXT)
      (SETQ TEXT (SPELLING-OF TERMINAL))
      (USE-TOKEN
        (COND
          ((AND
             (EQ (CAR TERMINAL) 'WORD)
             (MEMQ NIL (MAPCAR (EXPLODE2 TEXT) (LAMBDA (C) (OR (LITER C) (DIGIT C))))))
           (LIST TEXT))
          (T TEXT)))
      (RETURN TEXT)))
  (DE IS-ACTION (ELEMENT) (MEMQ (CAR ELEMENT) '(DO PUSH WRITE FOR)))
  (DE STEP-OF (ELEMENT)
    (COND
      ((AND (IS-ACTION ELEMENT) READS) (LIST 'META-DO (ACTION-OF ELEMENT)))
      ((IS-ACTION ELEMENT) (ACTION-OF ELEMENT))
      ((EQ (CAR ELEMENT) 'OPTIONAL) (CHOICE-OF (CDR ELEMENT)))
      (T
        (LIST
          'OR
          (TEST-OF ELEMENT)
          (LIST
            (COND ((EQ (CAR ELEMENT) 'EVAL) 'META-UNTRUE) (T 'META-MISSING))
            (LIST 'QUOTE (DESCRIBE ELEMENT))
            (LIST 'QUOTE RULE))))))
  (DE CLAUSE-OF (ALL BEFORE)
    (COND
      ((NULL ALL) (APPEND '(T) BEFORE '(T)))
      ((IS-ACTION (CAR ALL)) (CLAUSE-OF (CDR ALL) (APPEND BEFORE (LIST (STEP-OF (CAR ALL))))))
      (T
        (CONS
          (SEQUENCE-OF (APPEND BEFORE (LIST (TEST-OF (CAR ALL)))))
          (AND (CDR ALL) (APPEND (MAPCAR (CDR ALL) 'STEP-OF) '(T)))))))
  (DE CHOICE-OF (ALL) (CONDITIONAL (MAPCAR ALL 'ALTERNATIVE-OF)))
  (DE WITH-LOCALS (CODE) (COND (LOCALS (LIST 'PROG LOCALS (LIST 'RETURN CODE))) (T CODE)))
  (DE BODY-OF (ALL)
    (PROG (LOCALS ROUNDS)
      NEXT
      (COND
        ((AND ALL (EQUAL (CADAR ALL) (LIST 'CALL RULE)))
         (SETQ ROUNDS (APPEND ROUNDS (LIST (CONS (CAAR ALL) (CDDAR ALL)))))
         (SETQ ALL (CDR ALL))
         (GO NEXT)))
      (OR ROUNDS (RETURN (WITH-LOCALS (CHOICE-OF ALL))))
      (SETQ ROUNDS (WITH-LOCALS (CHOICE-OF ROUNDS)))
      (RETURN (LOOP-OVER (LIST (WITH-LOCALS (CHOICE-OF ALL)) ROUNDS)))))
  (DE RULE-OF (RULE ALL)
    (PROG (TOKENS BODY)
      (SETQ BODY (BODY-OF ALL))
      (SETQ RULES (CONS (CONS RULE (CONS (FUNCTION-OF RULE) TOKENS)) RULES))
      (RETURN (LIST 'DE (FUNCTION-OF RULE) NIL BODY))))
  (DE CASE-OF (CASE)
    (PROG (PIECES PREDICATES FITS)
      (SETQ FITS
        (LIST
          'META-MATCH
          'META-SUBJECT
          (LIST 'QUOTE (SHAPE-OF (CADR CASE)))
          (LIST 'QUOTE PIECES)))
      (RETURN
        (CONS
          (COND (PREDICATES (CONS 'AND (CONS FITS PREDICATES))) (T FITS))
          (MAPCAR (CDDR CASE) 'ACTION-OF)))))
  (DE PATTERNS-OF (NAME CASES)
    (PROG (LOCALS)
      (FLAG (LIST NAME) 'IS-DEFINED)
      (RETURN
        (LIST 'DE NAME '(META-SUBJECT) (WITH-LOCALS (CONS 'COND (MAPCAR CASES 'CASE-OF)))))))
  (DE BLOCK-OF (BLOCK)
    (PROG (RULES FUNCTIONS FORMS LOCALS)
      (SETQ FUNCTIONS (MAPCAN (CDDDR BLOCK) 'DEFINITION-OF))
      (RETURN
        (APPEND
          (LIST 'META-BLOCK (CADR BLOCK) (CADDR BLOCK) (REVERSE RULES))
          FUNCTIONS
          (REVERSE FORMS)))))
  (DE TRANSLATE (BLOCKS KNOWN)
    (PROG (READS)
      (MAPC KNOWN (LAMBDA (ENTRY) (PUT (CAR ENTRY) 'ITS-FUNCTION (CADR ENTRY))))
      (MAPC BLOCKS (LAMBDA (BLOCK) (MAPC (CDDDR BLOCK) 'NOTE-RULE)))
      (MAPC BLOCKS 'BLOCK-OF)
      (SETQ READS
        (MAPCAN '(NEXTCH READ READCH) (LAMBDA (NAME) (AND (FLAGP NAME 'IS-CALLED) (LIST NAME)))))
      (RETURN (MAPCAR BLOCKS 'BLOCK-OF))))
  (DE WRITE-LISP (BLOCKS)
    (SETQ BLOCKS (TRANSLATE BLOCKS NIL))
    (PRIN2 "% Translated from Little META by meta-in-meta.lm.")
    (TERPRI)
    (MAPC BLOCKS (LAMBDA (BLOCK) (LAY-OUT BLOCK) (TERPRI))))
  (DE ROOM-AFTER (FORM ROOM)
    (PROG NIL
      (COND
        ((ATOM FORM) (RETURN (DIFFERENCE ROOM (LENGTH (EXPLODE FORM)))))
        ((QUOTATION FORM) (RETURN (ROOM-AFTER (CADR FORM) (SUB1 ROOM)))))
      NEXT
      (COND
        ((OR (MINUSP ROOM) (NULL FORM)) (RETURN (SUB1 ROOM)))
        ((ATOM FORM) (RETURN (ROOM-AFTER FORM (DIFFERENCE ROOM 4)))))
      (SETQ ROOM (ROOM-AFTER (CAR FORM) (SUB1 ROOM)))
      (SETQ FORM (CDR FORM))
      (GO NEXT)))
  (DE FITS-LINE (FORM) (NOT (MINUSP (ROOM-AFTER FORM (DIFFERENCE 96 (POSN))))))
  (DE LAY-OUT (FORM)
    (COND
      ((ATOM FORM) (COND ((PLAIN (EXPLODE FORM)) (PRIN2 FORM)) (T (PRIN1 FORM))))
      ((QUOTATION FORM) (PRIN2 "'") (LAY-OUT (CADR FORM)))
      (T
        (LAY-OUT-LIST FORM
          (FITS-LINE FORM)
          (PLUS (POSN) (COND ((ATOM (CAR FORM)) 3) (T 2)))
          (HEADING FORM)))))
  (DE LAY-OUT-LIST (REST FITS COLUMN KEPT)
    (PROG (LAST)
      (PRIN2 "(")
      NEXT
      (LAY-OUT (SETQ LAST (CAR REST)))
      (SETQ REST (CDR REST))
      (COND
        ((ATOM REST) (COND (REST (PRIN2 " . ") (LAY-OUT REST))) (RETURN (PRIN2 ")")))
        ((OR FITS
           (GEQ (SETQ KEPT (SUB1 KEPT)) 0)
           (AND (ATOM LAST) (ATOM (CAR REST)) (FITS-LINE (CAR REST))))
         (PRIN2 " "))
        (T (NEW-LINE COLUMN)))
      (GO NEXT))))
