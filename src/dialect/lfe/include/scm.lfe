;; Scheme's spellings, for files that include "lfe/include/scm.lfe" or call scm:NAME.
;; defsyntax is predefined, so it needs no line here.

(defmacro begin steps `(progn ,@steps))

(defmacro define
  ((cons (cons name parameters) body)
   `(define-function ,name () (lambda ,parameters ,@body)))
  ((list name function)
   `(define-function ,name () ,function)))

(eval-when-compile
  (defun scm-transformer
    (((cons 'macro clauses))
     `(match-lambda ,@(lc ((<- (cons pattern body) clauses)) `((,pattern $ENV) ,@body))))
    (((= (cons 'syntax-rules _) rules)) rules)))

(defmacro define-syntax (name transformer)
  `(define-macro ,name () ,(scm-transformer transformer)))

(defmacro let-syntax
  ((cons bindings body)
   `(let-macro ,(lc ((<- (list name transformer) bindings)) (list name (scm-transformer transformer)))
      ,@body)))
