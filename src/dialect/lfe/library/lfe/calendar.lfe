;;; Dates and times in the Gregorian calendar, counted from the start of year 0.
(defmodule calendar
  (export (date_to_gregorian_days 1) (date_to_gregorian_days 3) (datetime_to_gregorian_seconds 1)
          (day_of_the_week 1) (day_of_the_week 3) (gregorian_days_to_date 1) (gregorian_seconds_to_datetime 1)
          (is_leap_year 1) (iso_week_number 1) (last_day_of_the_month 2) (now_to_datetime 1)
          (now_to_universal_time 1) (seconds_to_daystime 1) (seconds_to_time 1) (system_time_to_universal_time 2)
          (time_difference 2) (time_to_seconds 1) (valid_date 1) (valid_date 3)))

(defun is_leap_year
  "Whether a year has 366 days."
  ((year) (when (is_integer year) (>= year 0))
   (=:= 0 (rem year (if (=:= 0 (rem year 100)) 400 4)))))

(defun last_day_of_the_month
  "How many days a month has."
  ((year 2) (if (is_leap_year year) 29 28))
  ((_ month) (when (is_integer month) (>= month 1) (=< month 12))
   (element month #(31 28 31 30 31 30 31 31 30 31 30 31))))

(defun valid_date
  "Whether a year, month and day make a date."
  ((year month day) (when (is_integer year) (is_integer month) (is_integer day))
   (andalso (>= year 0) (>= month 1) (=< month 12) (>= day 1) (=< day (last_day_of_the_month year month)))))

(defun valid_date
  "Whether a date exists."
  (((tuple year month day)) (valid_date year month day)))

(defun days-before (year)
  (+ (* year 365) (div (+ year 3) 4) (- (div (+ year 99) 100)) (div (+ year 399) 400)))

(defun date_to_gregorian_days (year month day)
  "The days up to a year, month and day."
  (if (> day (last_day_of_the_month year month))
    (error 'if_clause)
    (+ (days-before year)
       (lists:sum (lists:map (lambda (m) (last_day_of_the_month year m)) (lists:seq 1 (- month 1))))
       (- day 1))))

(defun date_to_gregorian_days
  "The days up to a date."
  (((tuple year month day)) (date_to_gregorian_days year month day)))

;; 400 years have 146097 days. The estimate may be a year late, so the count starts a year before it.
(defun gregorian_days_to_date
  "The date after so many days."
  ((days) (when (is_integer days) (>= days 0))
   (let ((year (max 0 (- (div (* days 400) 146097) 1))))
     (count-off year 1 (- days (days-before year))))))

(defun count-off
  ((year 13 days) (count-off (+ year 1) 1 days))
  ((year month days)
   (let ((in-month (last_day_of_the_month year month)))
     (if (< days in-month) (tuple year month (+ days 1)) (count-off year (+ month 1) (- days in-month))))))

(defun day_of_the_week (year month day) "From 1 for Monday to 7." (day_of_the_week (tuple year month day)))

(defun day_of_the_week (day) "A date's day, from 1 for Monday." (+ 1 (rem (+ (date_to_gregorian_days day) 5) 7)))

(defun iso_week_number (day)
  "A date's year and week, which are those of its week's Thursday."
  (let* ((thursday (+ (date_to_gregorian_days day) (- 4 (day_of_the_week day))))
         (year (element 1 (gregorian_days_to_date thursday))))
    (tuple year (+ 1 (div (- thursday (days-before year)) 7)))))

(defun time_to_seconds
  "The seconds since midnight."
  (((tuple hours minutes seconds)) (+ (* hours 3600) (* minutes 60) seconds)))

(defun seconds_to_time
  "The time so many seconds after midnight."
  ((seconds) (when (>= seconds 0) (< seconds 86400))
   (tuple (div seconds 3600) (rem (div seconds 60) 60) (rem seconds 60))))

(defun seconds_to_daystime (seconds)
  "Seconds as days and a time."
  (let ((rest (rem (+ (rem seconds 86400) 86400) 86400)))
    (tuple (div (- seconds rest) 86400) (seconds_to_time rest))))

(defun datetime_to_gregorian_seconds
  "The seconds up to a date and time."
  (((tuple day clock)) (+ (* 86400 (date_to_gregorian_days day)) (time_to_seconds clock))))

(defun gregorian_seconds_to_datetime (seconds)
  "The date and time after so many seconds."
  (let (((tuple days clock) (seconds_to_daystime seconds)))
    (tuple (gregorian_days_to_date days) clock)))

(defun time_difference (earlier later)
  "The days and time from one date and time to another."
  (seconds_to_daystime (- (datetime_to_gregorian_seconds later) (datetime_to_gregorian_seconds earlier))))

(defun since-1970 (seconds)
  (gregorian_seconds_to_datetime (+ seconds (* 86400 (days-before 1970)))))

(defun system_time_to_universal_time (amount unit)
  "The date and time of a system time."
  (since-1970 (erlang:convert_time_unit amount unit 'second)))

(defun now_to_universal_time
  "The date and time of a timestamp."
  (((tuple millions seconds _)) (since-1970 (+ (* millions 1000000) seconds))))

(defun now_to_datetime (timestamp) "The same as `now_to_universal_time`." (now_to_universal_time timestamp))
