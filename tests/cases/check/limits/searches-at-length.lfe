;; Each match reads the whole rest of the subject, which is work like any other.
(defmacro count-matches ()
  (let ((`#(match ,found) (re:run (binary:copy #"a" 300000) "a*b|a" '(global))))
    (length found)))

(defun main () (count-matches))
