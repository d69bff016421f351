(defmodule main (export (main 0)))

(defrecord pet name age)

(defmacro adult (age) `(>= ,age 2))

(defun main ()
  (let ((limit 10))
    (lfe_io:format "~w~n" (list (ets-ms (((tuple name age)) (when (adult age) (< age limit)) (tuple age name)))))
    (lfe_io:format "~w~n" (list (match-spec (((= pet (match-pet age 1))) (pet-name pet)))))
    (lfe_io:format "~w~n" (list (trace-ms (((list 'go _)) (return_trace)))))))
