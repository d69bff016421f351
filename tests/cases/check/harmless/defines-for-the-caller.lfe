(defun name () 'global)
(defmacro defgetter (name key) `(defun ,name (m) (maps:get ',key m)))
(defgetter m m)
