;; Macros are not hygienic: a macro's variable can capture the caller's.
(defmodule capture (export (main 0)))

;; The first value unless it is false, else the second.
(defmacro either (first second)
  `(let ((value ,first))
     (if (=:= value 'false) ,second value)))

;; The caller has a `value` too. Inside the macro's let it means the macro's.
;; Put the cursor on each `value` and press w to see where it came from.
(defun setting (key options value)
  (either (proplists:get_value key options 'false) value))

;; This should print 80. It prints false.
(defun main ()
  (io:format "~p~n" (list (setting 'width '(#(height 24)) 80))))
