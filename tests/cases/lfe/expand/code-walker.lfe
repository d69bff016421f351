(defmodule walker (export all))
(eval-when-compile
  (defun walk
    ((f (= `',_ quoted)) quoted)
    ((f form) (when (is_list form)) (funcall f (lists:map (lambda (part) (walk f part)) form)))
    ((f form) (when (is_tuple form)) (list_to_tuple (walk f (tuple_to_list form))))
    ((f form) (when (is_map form)) (maps:map (lambda (_ v) (walk f v)) form))
    ((f form) (funcall f form)))
  (defun fold-constant
    (((list op a b)) (when (is_number a) (is_number b) (or (=:= op '+) (=:= op '*) (=:= op '/))) (call 'erlang op a b))
    ((form) form)))
(defmacro half (x) `(/ ,x 2))
(defmacro folded (form) (walk #'fold-constant/1 (macroexpand-all form $ENV)))
(defmacro symbol-macrolet ((cons bindings body)
  (let ((table (maps:from_list (lists:map #'list_to_tuple/1 bindings))))
    `(progn ,@(walk (lambda (x) (maps:get x table x)) body)))))
(defun f (x) (folded (list (+ x (* 2 (half 3))) '(+ 1 2) #((+ 1 2)) #M(k (* 99999999999 99999999999)))))
(defun g (p) (symbol-macrolet ((x (car p)) (y (cadr p))) (+ x y) 'x `(x ,y)))
