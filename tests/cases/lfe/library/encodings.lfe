;;; The external term format, checksums and formatted input.
(defmodule encodings (export (main 0)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun sample ()
  (list 0 255 256 -1 (bsl 1 31) (- (bsl 1 70)) (bsl 1 2100) 1.5 'atom (list_to_atom '(955)) "text" '(1 . 2) '(300 a) ()
        #() #(a #(b)) (erlang:make_tuple 256 0) #m(k "v" 1 #m()) #"" #"bin" #b(1 (2 (size 3)))))

(defun main ()
  (each (lc ((<- term (sample))) (erlang:crc32 (term_to_binary term)))
        (term_to_binary #(ok "a" (1.0)))
        (=:= (sample) (binary_to_term (term_to_binary (sample))))
        (binary_to_term #b(131 108 0 0 0 2 97 1)) (binary_to_term #"junk")
        (erlang:crc32 (erlang:crc32 "12345") #"6789") (erlang:adler32 "Wikipedia")
        (lc ((<- n '(0 3 55 56 64 200))) (binary:encode_hex (erlang:md5 (lists:duplicate n #\a))))
        (io_lib:fread "~d ~s ~f" "12 word  -1.5e2 rest") (io_lib:fread "~d-~d" "1-2") (io_lib:fread "~d" "x")
        (io_lib:fread "~2d~2d~a" "1234ok") (io_lib:fread "~*s~c~3c" "skip abcd") (io_lib:fread "~16u,~u" "fF,10")
        (io_lib:fread "a~d" "b1") (element 1 (io_lib:fread "~d ~d" "1"))
        (code:ensure_loaded 'lists) (code:ensure_loaded 'math) (code:ensure_loaded 'nowhere)
        (os:getenv "NO_SUCH_VARIABLE") (os:getenv "NO_SUCH_VARIABLE" "default")
        (=:= (self) (list_to_pid (pid_to_list (self)))) (erlang:fun_to_list #'lists:sum/1) (lists:flatten (lfe_io:print1 #'lists:sum/1))))
