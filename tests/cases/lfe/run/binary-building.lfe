;;; Binaries that grow in a loop, and protocols that take them apart.
(defmodule binary-building (export (main 0) (id 1)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun id (x) x)

(defun grow
  ((0 acc) acc)
  ((n acc) (grow (- n 1) (binary (acc binary) (n (size 16))))))

(defun sum
  (((binary (n (size 16)) (rest binary)) total) (sum rest (+ n total)))
  ((#"" total) total))

(defun frame (kind payload) (binary (kind (size 3)) ((byte_size payload) (size 13)) (payload binary)))

(defun frames
  (((binary (kind (size 3)) (n (size 13)) (payload binary (size n)) (rest binary))) (cons (tuple kind payload) (frames rest)))
  ((rest) (list rest)))

(defun main ()
  (let* ((base (grow 3000 #""))
         (left (binary (base binary) "left"))
         (right (binary (base binary) "right" (1 (size 3))))
         (longer (grow 200 left)))
    (each (byte_size base) (bit_size right) (binary:part longer 5998 8) (binary:part left 5998 6) (sum base 0)
          (let (((binary (_ binary (size 6000)) (end bits)) right)) end)
          (let (((binary (_ binary (size 6005)) (end bits)) (binary (right bits) (1 (size 5))))) end)
          (=:= (grow 200 left) longer) (erlang:phash2 longer) (binary (right binary))
          (binary (base binary (size 2)) 0) (binary ((id #"ab") binary (size 3)))
          (frames (binary ((frame 1 #"hi") binary) ((frame 7 #"") binary) 255))
          (binary ((id -1) (size 12)) ((id 258) (size 16) little) ((id 1.5) float (size 32)) ((id 955) utf16))
          (let (((binary (a signed) (b float) (c utf8)) (binary 200 (2 float) (8364 utf8)))) (list a b c))
          (binary ((id 'a))) (binary (1 (size (id -1)))) (binary ((id 1.0))) (binary ((id #xd800) utf8))
          (case (id #"GET /index") ((binary "POST " (_ binary)) 'post) ((binary "GET " (path binary)) path))
          (base64:encode #"any carnal pleas") (base64:encode_to_string "ab") (base64:decode "YW55\nIGM=") (base64:decode_to_string #"YQ=="))))
