;; The library's macros. They build their results with LIST and CONS, since a backquote
;; here would be one more expansion in every call.

;; Evaluates its forms in a scope of their own.
(defmacro (begin . forms)
  (list (cons 'lambda (cons nil forms))))

;; (let ((name value)...) form...)
(defmacro (let bindings . forms)
  (define names (unary-map car bindings))
  (define values (unary-map cadr bindings))
  (cons (cons 'lambda (cons names forms)) values))

(defmacro (when test . forms)
  (list 'if test (cons 'begin forms) nil))

(defmacro (unless test . forms)
  (cons 'when (cons (list 'not test) forms)))

;; (cond (test form...)...). A last clause that always holds has the test T.
(defmacro (cond . clauses)
  (if (pair? clauses)
      (list 'if (caar clauses)
            (cons 'begin (cdar clauses))
            (cons 'cond (cdr clauses)))
      nil))

;; AND and OR give T or NIL, never the value that decided.
(defmacro (and . tests)
  (if (pair? tests)
      (list 'if (car tests) (cons 'and (cdr tests)) nil)
      't))

(defmacro (or . tests)
  (if (pair? tests)
      (list 'if (car tests) 't (cons 'or (cdr tests)))
      nil))
