;;; Selecting from a table a few objects at a time.
(defmodule ets-in-portions (export (main 0)))

(defun portions
  (('$end_of_table) ())
  (((tuple first more)) (cons first (portions (ets:select more)))))

(defun main ()
  (let ((table (ets:new 'squares '(ordered_set)))
        (large '(#(#($1 $2) (#(> $2 1)) ($1)))))
    (ets:insert table (lc ((<- n '(1 2 3 4 5))) (tuple n (* n n))))
    (io:format "~w~n" (list (list (portions (ets:select table large 2))
                                  (portions (ets:match table #(_ $1) 3))
                                  (portions (ets:match_object table #(9 _) 3))
                                  (ets:match_spec_run '(#(a 1) #(b 2)) (ets:match_spec_compile large)))))))
