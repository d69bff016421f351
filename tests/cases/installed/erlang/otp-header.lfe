(defmodule otp-header (export (main 0)))
(include-lib "kernel/include/file.hrl")
(defun main () (io:format "~p~n" (list (file_info-size (make-file_info size 3)))))
