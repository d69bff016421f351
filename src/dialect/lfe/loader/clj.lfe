;;; Macros and functions in the manner of Clojure. It stands in for LFE's module where that has no source.
(defmodule clj
  (export-macro defn defn- fn -> ->> as-> cond-> cond->> some-> some->> doto if-let iff-let condp if-not iff when-not
                not= tuple? atom? binary? bitstring? boolean? bool? float? function? func? integer? int? number?
                record? reference? map? undefined? undef? nil? true? false? falsy? odd? even? zero? pos? neg?
                identical? str lazy-seq conj)
  (export (all? 2) (any? 2) (comp 0) (comp 1) (comp 2) (comp 3) (constantly 1) (cycle 1) (dec 1) (dict? 1) (drop 2)
          (element? 2) (empty? 1) (every? 2) (get-in 2) (get-in 3) (identity 1) (inc 1) (interleave 2) (list? 1)
          (next 1) (next 2) (next 3) (not-any? 2) (partial 2) (partition 2) (partition 3) (partition 4)
          (partition-all 2) (partition-all 3) (proplist-kv? 1) (proplist? 1) (queue? 1) (range 0) (range 1) (range 2)
          (reduce 2) (reduce 3) (repeat 1) (repeat 2) (seq 1) (seq 2) (seq 3) (set? 1) (split-at 2) (string? 1)
          (take 2) (unicode? 1)))

(eval-when-compile
  ;; As in LFE 2.2.0, a step that is only a name makes a list and no call.
  (defun threaded
    (('first value `(,head . ,operands)) `(,head ,value ,@operands))
    (('last value `(,head . ,operands)) `(,head ,@operands ,value))
    ((_ value name) `(list ,name ,value)))

  (defun through (where value steps)
    (lists:foldl (lambda (step so-far) (threaded where so-far step)) value steps))

  (defun choice (test pattern truthy falsy)
    `(case ,test ('false ,falsy) ('undefined ,falsy) (,pattern ,truthy)))

  (defun through-when
    ((_ value ()) value)
    ((where value `(,test ,step . ,more))
     (through-when where (choice test '_ (threaded where value step) value) more)))

  (defun through-defined (where value steps)
    (lists:foldl (lambda (step so-far) `(if (=:= 'undefined ,so-far) 'undefined ,(threaded where so-far step)))
                 value steps))

  (defun with-match (pattern test body otherwise)
    `(case ,test ('false ,otherwise) ('undefined ,otherwise) (,pattern ,@body) (_ ,otherwise)))

  (defun first-fit
    ((_ value ()) `(error 'no-matching-clause (list ,value)))
    ((_ _ `(,default)) default)
    ((test value `(,probe >> ,finish . ,more))
     (choice `(funcall ,test ,probe ,value) '-P- `(funcall ,finish -P-) (first-fit test value more)))
    ((test value `(,probe ,result . ,more))
     (choice `(funcall ,test ,probe ,value) '_ result (first-fit test value more))))

  (defun arity
    ((`(,first . ,more))
     (cond ((lfe_lib:is_symb_list first) (length first))
           ((lfe_lib:is_doc_string first) (arity more))
           ('true (length (car first)))))))

(defmacro defn
  (`(,name . ,rest) `(progn (defun ,name ,@rest) (extend-module () ((export (,name ,(arity rest))))))))
(defmacro defn- rest `(defun ,@rest))
(defmacro fn rest `(lambda ,@rest))

(defmacro -> (`(,value . ,steps) (through 'first value steps)))
(defmacro ->> (`(,value . ,steps) (through 'last value steps)))
(defmacro as->
  (`(,value ,name . ,steps) (lists:foldl (lambda (step so-far) `(let ((,name ,so-far)) ,step)) value steps)))
(defmacro cond-> (`(,value . ,clauses) (through-when 'first value clauses)))
(defmacro cond->> (`(,value . ,clauses) (through-when 'last value clauses)))
(defmacro some-> (`(,value . ,steps) (through-defined 'first value steps)))
(defmacro some->> (`(,value . ,steps) (through-defined 'last value steps)))
(defmacro doto
  (`(,value . ,steps)
   `(let ((x* ,value)) ,@(lc ((<- step steps)) (threaded 'first 'x* (if (is_list step) step (list step)))) x*)))

(defmacro if-let
  (`((,pattern ,test) ,then) (with-match pattern test (list then) ''undefined))
  (`((,pattern ,test) ,then ,otherwise) (with-match pattern test (list then) otherwise)))
(defmacro iff-let (`(((,pattern ,test)) . ,body) (with-match pattern test body ''undefined)))
(defmacro condp (`(,test ,value . ,clauses) (first-fit test value clauses)))
(defmacro if-not
  (`(,test ,then) (choice test '_ ''undefined then))
  (`(,test ,then ,otherwise) (choice test '_ otherwise then)))
(defmacro iff (`(,test . ,body) (choice test '_ `(progn ,@body) ''undefined)))
(defmacro when-not (`(,test . ,body) (choice test '_ ''undefined `(progn ,@body))))
(defmacro not=
  (`(,_) ''false)
  (operands `(not (== ,@operands))))

(defmacro tuple? (x) `(is_tuple ,x))
(defmacro atom? (x) `(is_atom ,x))
(defmacro binary? (x) `(is_binary ,x))
(defmacro bitstring? (x) `(is_bitstring ,x))
(defmacro boolean? (x) `(is_boolean ,x))
(defmacro bool? (x) `(is_boolean ,x))
(defmacro float? (x) `(is_float ,x))
(defmacro function? operands `(is_function ,@operands))
(defmacro func? operands `(is_function ,@operands))
(defmacro integer? (x) `(is_integer ,x))
(defmacro int? (x) `(is_integer ,x))
(defmacro number? (x) `(is_number ,x))
(defmacro record?
  (`(,x ,tag) `(andalso (is_tuple ,x) (=:= (tref ,x 1) ,tag)))
  (`(,x ,tag ,size) `(is_record ,x ,tag ,size)))
(defmacro reference? (x) `(is_reference ,x))
(defmacro map? (x) `(call 'erlang 'is_map ,x))
(defmacro undefined? (x) `(=:= 'undefined ,x))
(defmacro undef? (x) `(=:= 'undefined ,x))
(defmacro nil? (x) `(orelse (=:= 'nil ,x) (=:= () ,x)))
(defmacro true? (x) `(=:= 'true ,x))
(defmacro false? (x) `(=:= 'false ,x))
(defmacro falsy? (x) `(orelse (=:= 'false ,x) (=:= 'undefined ,x)))
(defmacro odd? (x) `(not (clj:even? ,x)))
(defmacro even? (x) `(clj:zero? (band 1 ,x)))
(defmacro zero? (x) `(== 0 ,x))
(defmacro pos? (x) `(> ,x 0))
(defmacro neg? (x) `(< ,x 0))
(defmacro identical? (x y) `(=:= ,x ,y))

(defmacro str values
  `(lists:flatmap (lambda (value) (if (clj:string? value) value (lfe_io:print1 value))) (list ,@values)))
(defmacro lazy-seq (items) `(lambda () (funcall (call 'clj 'lazy ,items))))
(defmacro conj (`(,collection . ,items) `(call 'clj 'conjoin ,collection (list ,@items))))

;; What the last two macros call.
(extend-module () ((export (lazy 1) (conjoin 2))))

(defun conjoin
  ((items more) (when (is_list items)) (lists:reverse more items))
  ((items more) (when (is_tuple items)) (list_to_tuple (++ (tuple_to_list items) more)))
  ((entries more) (when (is_map entries)) (lists:foldl (lambda (new all) (maps:merge all new)) entries more)))

;;; A lazy sequence is a function that gives () or its first item in front of another such function.

(defun lazy
  ((items) (when (is_function items 0)) items)
  ((()) (lambda () ()))
  (((cons first rest)) (lambda () (cons first (lazy rest)))))

(defun next (f) (next f 1 1))
(defun next (f start) (next f start 1))
(defun next (f start step) (lambda () (cons start (next f (funcall f start step) step))))

(defun range () (range 1 1))
(defun range (start) (range start 1))
(defun range (start step) (next #'+/2 start step))

(defun cycle
  ((()) ())
  ((items) (around (lazy items) (lazy items))))

(defun around (rest all)
  (lambda ()
    (case (funcall rest)
      (() (case (funcall all) (() ()) ((cons first more) (cons first (around more all)))))
      ((cons first more) (cons first (around more all))))))

(defun repeat (x) (lambda () (cons x (repeat x))))

(defun repeat (count x)
  (lc ((<- _ (lists:seq 1 count))) (if (is_function x 0) (funcall x) x)))

(defun take
  (('all items) (when (is_list items)) items)
  ((count items) (when (is_list items)) (lists:sublist items count))
  ((0 _) ())
  ((count items) (when (is_integer count) (> count 0))
   (case (funcall items)
     (() ())
     ((cons first rest) (cons first (take (- count 1) rest))))))

(defun drop
  ((0 items) items)
  ((_ ()) ())
  (('all items) (when (is_list items)) ())
  ((count (cons _ rest)) (drop (- count 1) rest))
  ((count items) (drop count (funcall items))))

(defun split-at (count items) (tuple (take count items) (drop count items)))

(defun seq (end) (seq 1 end))
(defun seq (start end) (seq start end 1))
(defun seq (start end step) (lists:seq start end step))

(defun partition (size items) (partition size size items))
(defun partition (size step items) (groups size step items (lambda (_) ())))
(defun partition (size step pad items) (groups size step items (lambda (short) (list (take size (++ short pad))))))
(defun partition-all (size items) (partition-all size size items))
(defun partition-all (size step items) (partition size step () items))

;; `finish` makes the last groups of one that is too short.
(defun groups
  ((_ _ () _) ())
  ((size step items finish)
   (let ((group (take size items)))
     (if (< (length group) size)
       (funcall finish group)
       (cons group (groups size step (drop step items) finish))))))

(defun interleave
  (((cons a others) (cons b more)) (list* a b (interleave others more)))
  ((_ _) ()))

(defun get-in (data keys) (get-in data keys 'undefined))

(defun get-in
  ((data () _) data)
  ((data (cons key keys) default)
   (case (part data key)
     (`#(ok ,inner) (get-in inner keys default))
     (_ default))))

(defun part (data key)
  (cond ((is_map data) (maps:find key data))
        ((dict? data) (dict:find key data))
        ((not (is_list data)) 'error)
        ((andalso (proplist? data) (proplists:is_defined key data)) `#(ok ,(proplists:get_value key data)))
        ((andalso (is_integer key) (> key 0) (=< key (length data))) `#(ok ,(lists:nth key data)))
        ('true 'error)))

(defun reduce ((f (cons first rest)) (reduce f first rest)))
(defun reduce (f initial items) (lists:foldl f initial items))

(defun comp () #'identity/1)
(defun comp (fs) (lambda (x) (comp fs x)))

(defun comp
  ((fs x) (when (is_list fs)) (lists:foldr (lambda (f so-far) (funcall f so-far)) x fs))
  ((f g) (comp (list f g))))

(defun comp (f g x) (comp (list f g) x))

(defun partial (f first)
  (flet ((listed (x) (if (is_list x) x (list x))))
    (lambda (more) (apply f (++ (listed first) (listed more))))))

(defun identity (x) x)
(defun constantly (x) (lambda (_) x))
(defun inc (x) (+ x 1))
(defun dec (x) (- x 1))

(defun string? (x) (io_lib:printable_list x))
(defun unicode? (x) (io_lib:printable_unicode_list x))
(defun list? (x) (andalso (is_list x) (not (string? x))))
(defun set? (x) (orelse (sets:is_set x) (ordsets:is_set x)))
(defun dict? (x) (is_record x 'dict 9))
(defun queue? (x) (queue:is_queue x))
(defun proplist? (x) (andalso (is_list x) (lists:all #'proplist-kv?/1 x)))

(defun proplist-kv?
  (((tuple key _)) (is_atom key))
  ((x) (is_atom x)))

(defun empty? (x)
  (cond ((dict? x) (dict:is_empty x))
        ('true (lists:member x (list () #() #m() (queue:new) (gb_trees:empty))))))

(defun every? (test items) (lists:all test items))
(defun all? (test items) (lists:all test items))
(defun any? (test items) (lists:any test items))
(defun not-any? (test items) (not (lists:any test items)))

(defun element? (x collection)
  (cond ((is_list collection) (lists:member x collection))
        ((sets:is_set collection) (sets:is_element x collection))
        ('true 'false)))
