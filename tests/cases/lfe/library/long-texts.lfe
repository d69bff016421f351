;; Functions that take a text apart from the front read only its start, and give the same as on a short text.
(defmodule long-texts (export (main 0)))

(defun pieces (text next) (pieces text next 0 0))

(defun pieces (text next count sum)
  (case (funcall next text)
    ('done (tuple count sum))
    ((tuple piece rest) (pieces rest next (+ count 1) (+ sum (string:length (list piece)))))))

(defun loops ()
  (list (lambda (text) (case (string:next_grapheme text) (() 'done) ((cons it rest) (tuple it rest))))
        (lambda (text) (case (string:next_codepoint text) (() 'done) ((cons it rest) (tuple it rest))))
        (lambda (text) (case (string:split text ", ") ((list _) 'done) ((list it rest) (tuple it rest))))
        (lambda (text)
          (case (string:find text "x")
            ('nomatch 'done)
            (found (tuple (string:slice found 0 3) (string:prefix found "x")))))
        (lambda (text)
          (if (string:is_empty text)
            'done
            (string:take (string:trim text 'leading) " " 'true)))))

(defun main ()
  (let* ((marks (lists:duplicate 40 769))
         (word (++ "  one, e" marks (list 955 13 10 120) (lists:duplicate 70 #\y) ", xe" (list 769)))
         (text (lists:append (lists:duplicate 150 word))))
    (lc ((<- subject (list text (unicode:characters_to_binary text))))
      (io:format "~p ~p~n" (list (lc ((<- next (loops))) (pieces subject next))
                                 (string:prefix subject "  one, e"))))))
