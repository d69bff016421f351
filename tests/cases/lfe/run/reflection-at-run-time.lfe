;;; Evaluating and expanding forms while the program runs.
(defmodule reflection-at-run-time (export (main 0)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun main ()
  (each (eval '(flet ((twice (x) (* 2 x))) (twice 21)))
        (eval '(lc ((<- x '(1 2 3)) (> x 1)) (tuple x)))
        (funcall (eval '(match-lambda ((0) 'zero) ((_) 'other))) 0)
        (eval '(macrolet ((swap (a b) `(tuple ,b ,a))) (swap 1 2)))
        (eval '(try (error 'inner) (catch ((tuple _ why _) why))))
        (eval 'unbound) (eval '(undefined 1)) (eval '(let (((tuple a) 1)) a)) (eval '(case 1 (2 3))) (eval '(if 1 2 3)) (eval '(cond (1 2)))
        (eval '(funcall (match-lambda ((1) 1)) 2)) (eval '(progn (! (self) 'note) (receive (m m))))
        (lfe_eval:expr '(+ x 1) (lfe_env:add_vbinding 'x 41 (lfe_env:new)))
        (macroexpand-1 '(let* ((a 1) (b 2)) b)) (macroexpand '(lists:sum x)) (macroexpand-all '(list* 1 (cadr x) y))
        (lfe_io:read_string "(a \"b\" #(1.5)) 'c")
        (lists:map #'eval/1 (element 2 (lfe_io:read_string "(+ 1 2) #\"bin\" `(1 ,@(list 2))")))))
