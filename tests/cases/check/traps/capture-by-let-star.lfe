(defmacro timed body `(let* ((start (now)) (result (progn ,@body))) (tuple (- (now) start) result)))
(defun f () (let ((start 10)) (timed (lists:seq start 20))))
