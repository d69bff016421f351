(defmacro until (test body) `(cond (,test 'ok) ('true (let* ((r ,body)) (until ,test ,body)))))
(defun f () (until (done?) (work)))
