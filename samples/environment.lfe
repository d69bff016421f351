;; $ENV is a value: a macro can expand other code with it, or add to it.
(defmodule environment (export (main 0)))

(defmacro double (x) `(+ ,x ,x))

;; The steps of this macroexpand-all are nested under the step of `expansion`.
(defmacro expansion (form)
  `',(macroexpand-all form $ENV))

;; The added macro exists for this body only. Watch it come and go in $ENV.
(defmacro with-limit (limit body)
  (let ((env (lfe_env:add_mbinding 'limit `(lambda (args env) ,limit) $ENV)))
    (macroexpand-all body env)))

(defun main ()
  (lfe_io:format "~p~n~p~n~p~n"
    (list (expansion (double 21))
          ;; A local macro shadows the outer one, and $ENV shows both.
          (macrolet ((double (x) `(* 2 ,x)))
            (expansion (double 21)))
          (with-limit 50 (double (limit))))))
