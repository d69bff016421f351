;; macrowalk: allow multiple-evaluation
(defmacro twice (e) `(list ,e ,e))
(defmacro either (a b) `(let ((tmp ,a)) (if tmp tmp ,b)))
(defun f () (twice (beep)))
(defun g (tmp) (either 'false tmp)) ; macrowalk: allow capture
;; macrowalk: allow capture, use-before-definition
(defun h (tmp)
  (later)
  (either 'false tmp))
(defmacro later () 1)
