;;; Counting words and laying out a report.
(defmodule word-report (export (main 0)))

(defrecord entry word count (lines ()))

(defun text () #"It was the best of times,\nit was the worst of times;\r\n  it was the age of Wisdom.")

(defun words (line)
  (lc ((<- word (string:lexemes line " ,;.\r"))) (binary_to_list (string:lowercase word))))

(defun tally (lines)
  (lists:foldl (match-lambda
                 (((tuple number word) seen)
                  (let (((match-entry count n lines ls) (maps:get word seen (make-entry count 0))))
                    (map-set seen word (make-entry word word count (+ n 1) lines (ordsets:add_element number ls))))))
               (map)
               (lc ((<- (tuple number line) (lists:enumerate lines)) (<- word (words line))) (tuple number word))))

(defun main ()
  (let* ((entries (lists:reverse (lists:keysort (entry-count) (maps:values (tally (binary:split (text) #"\n" '(global)))))))
         (total (lists:sum (lists:map (lambda (e) (entry-count e)) entries))))
    (io:format "~s~n~36c~n" (list (string:centre "Words" 36 #\.) #\=))
    (lc ((<- (match-entry word word count count lines lines) entries))
      (io:format "~-8ts~3b ~5.1f% ~-4s ~s~n"
                 (list (string:titlecase word) count (/ (* 100 count) total) (string:copies "#" count)
                       (lists:join ", " (lists:map #'integer_to_list/1 lines)))))
    (io:format "~p~n" (list entries))
    (lfe_io:format "~p~n" (list entries))
    (io:format "~p~n" (list (maps:groups_from_list #'length/1 (words (text)))))
    (io:format "~s~n" (list (re:replace (text) "\\s+" " " '(global #(return list)))))))
