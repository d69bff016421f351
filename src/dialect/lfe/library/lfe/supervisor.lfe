;;; Supervisors, with all four strategies. A supervisor is a `gen_server`.
(defmodule supervisor
  (export (count_children 1) (delete_child 2) (restart_child 2) (start_child 2) (start_link 2) (start_link 3)
          (terminate_child 2) (which_children 1)
          (init 1) (handle_call 3) (handle_info 2) (terminate 2)))

;; `members` has the children by a rank that falls with each, and `ranks` has that for `#(id id)` and `#(pid pid)`.
;; Under simple_one_for_one each child is a copy of the template.
(defrecord tree strategy intensity period template (members (map)) (ranks (map)) (last-rank 0) (restarts ()))
(defrecord child id (pid 'undefined) start restart shutdown type modules)

(defun start_link (module argument)
  "Starts a supervisor and the children that the module's `init` lists."
  (start_link 'undefined module argument))

(defun start_link (name module argument)
  "The same, under a name."
  (gen_server:start_link name 'supervisor (tuple module argument) ()))

(defun start_child (supervisor spec)
  "Adds a child and starts it."
  (gen_server:call supervisor (tuple 'start_child spec) 'infinity))

(defun terminate_child (supervisor id)
  "Stops a child."
  (gen_server:call supervisor (tuple 'terminate_child id) 'infinity))

(defun restart_child (supervisor id)
  "Starts a stopped child again."
  (gen_server:call supervisor (tuple 'restart_child id) 'infinity))

(defun delete_child (supervisor id)
  "Forgets a stopped child."
  (gen_server:call supervisor (tuple 'delete_child id) 'infinity))

(defun which_children (supervisor)
  "`#(id pid type modules)` for each child, newest first."
  (gen_server:call supervisor 'which_children 'infinity))

(defun count_children (supervisor)
  "How many `specs`, `active` children, `supervisors` and `workers` there are."
  (gen_server:call supervisor 'count_children 'infinity))

(defun init
  "A callback of the supervisor's own server."
  (((tuple module argument))
   (process_flag 'trap_exit 'true)
   (case (call module 'init argument)
     (`#(ok #(,flags ,specs)) (plant (tree-of flags) (lists:map #'child-of/1 specs)))
     ('ignore 'ignore)
     (other `#(stop #(bad_return #(,module init ,other)))))))

(defun tree-of
  (((tuple strategy intensity period)) (make-tree strategy strategy intensity intensity period period))
  ((flags) (tree-of (tuple (maps:get 'strategy flags 'one_for_one) (maps:get 'intensity flags 1) (maps:get 'period flags 5)))))

(defun child-of
  (((tuple id start restart shutdown type modules))
   (make-child id id start start restart restart shutdown shutdown type type modules modules))
  (((= (map 'id id 'start start) spec))
   (let ((type (maps:get 'type spec 'worker)))
     (child-of (tuple id start (maps:get 'restart spec 'permanent)
                      (maps:get 'shutdown spec (if (=:= type 'worker) 5000 'infinity))
                      type (maps:get 'modules spec (list (element 1 start))))))))

(defun plant
  (((= (match-tree strategy 'simple_one_for_one) tree) (list template)) (tuple 'ok (set-tree tree template template)))
  ((tree ()) (tuple 'ok tree))
  ((tree (cons child rest))
   (case (launch child)
     (`#(#(error ,reason) ,_)
      (terminate 'shutdown tree)
      `#(stop #(shutdown #(failed_to_start_child ,(child-id child) ,reason))))
     (`#(,_ ,started) (plant (adopt started tree) rest)))))

;; The answer for a caller, and the child as it is now.
(defun launch (child)
  (let (((tuple module name arguments) (child-start child)))
    (case (catch (apply module name arguments))
      ((= `#(ok ,pid) answer) (when (is_pid pid)) (tuple answer (set-child child pid pid)))
      ((= `#(ok ,pid ,_) answer) (when (is_pid pid)) (tuple answer (set-child child pid pid)))
      ('ignore (tuple #(ok undefined) child))
      (`#(error ,reason) (tuple `#(error ,reason) child))
      (other (tuple `#(error ,other) child)))))

;; Newest first.
(defun tree-children (tree)
  (maps:values (tree-members tree)))

(defun child-at (key tree)
  (maps:get (maps:get key (tree-ranks tree) 'none) (tree-members tree) 'false))

(defun keys-of (child)
  (cons (tuple 'id (child-id child)) (lc ((<- pid (list (child-pid child))) (is_pid pid)) (tuple 'pid pid))))

(defun enrol (rank child tree)
  (set-tree tree
            members (maps:put rank child (tree-members tree))
            ranks (maps:merge (tree-ranks tree) (maps:from_keys (keys-of child) rank))))

(defun rank-of (child tree)
  (maps:get (tuple 'id (child-id child)) (tree-ranks tree)))

(defun adopt (child tree)
  (let ((rank (- (tree-last-rank tree) 1)))
    (enrol rank child (set-tree tree last-rank rank))))

(defun replace (child tree)
  (enrol (rank-of child tree) child (forget child tree)))

(defun forget (child tree)
  (let (((tuple known members) (maps:take (rank-of child tree) (tree-members tree))))
    (set-tree tree members members ranks (maps:without (keys-of known) (tree-ranks tree)))))

(defun is-simple (tree)
  (=:= (tree-strategy tree) 'simple_one_for_one))

(defun with-id (id tree)
  (child-at (tuple (if (is-simple tree) 'pid 'id) id) tree))

;; Keeps the place of a child that has ended, if it can be started again.
(defun vacate (child tree)
  (if (orelse (is-simple tree) (=:= (child-restart child) 'temporary))
    (forget child tree)
    (replace (set-child child pid 'undefined) tree)))

(defun shut-down
  (((match-child pid 'undefined)) 'ok)
  (((match-child pid pid shutdown time))
   (let ((watch (monitor 'process pid)))
     (unlink pid)
     (exit pid (if (=:= time 'brutal_kill) 'kill 'shutdown))
     (receive
       ((tuple 'DOWN ref _ _ _) (when (=:= ref watch)) 'ok)
       (after (if (=:= time 'brutal_kill) 'infinity time) (exit pid 'kill) (demonitor watch '(flush)))))))

(defun handle_call (request _from tree)
  "A callback of the supervisor's own server."
  (let (((tuple reply new) (serve request tree)))
    (tuple 'reply reply new)))

(defun serve
  (('which_children tree)
   (tuple (lc ((<- (match-child id id pid pid type type modules modules) (tree-children tree)))
            (tuple (if (is-simple tree) 'undefined id) pid type modules))
          tree))
  (('count_children tree)
   (flet ((count (test) (length (lists:filter test (tree-children tree)))))
     (tuple `(#(specs ,(if (is-simple tree) 1 (length (tree-children tree))))
              #(active ,(count (lambda (child) (is_pid (child-pid child)))))
              #(supervisors ,(count (lambda (child) (=:= (child-type child) 'supervisor))))
              #(workers ,(count (lambda (child) (=:= (child-type child) 'worker)))))
            tree)))
  ((`#(start_child ,more) (= (match-tree strategy 'simple_one_for_one template template) tree))
   (let (((tuple module name arguments) (child-start template)))
     (case (launch (set-child template id (make_ref) start (tuple module name (++ arguments more))))
       ((tuple answer (match-child pid 'undefined)) (tuple answer tree))
       ((tuple answer child) (tuple answer (adopt child tree))))))
  ((`#(start_child ,spec) tree)
   (let ((child (child-of spec)))
     (case (with-id (child-id child) tree)
       ('false (case (launch child)
                 (`#(#(error ,reason) ,_) (tuple `#(error #(,reason ,child)) tree))
                 ((tuple answer started) (tuple answer (adopt started tree)))))
       ((match-child pid 'undefined) (tuple #(error already_present) tree))
       ((match-child pid pid) (tuple `#(error #(already_started ,pid)) tree)))))
  (((tuple action id) tree)
   (case (tuple action (with-id id tree))
     (`#(,_ false) (tuple #(error not_found) tree))
     (`#(terminate_child ,child) (shut-down child) (tuple 'ok (vacate child tree)))
     ((tuple _ (match-child pid pid)) (when (is_pid pid)) (tuple #(error running) tree))
     (`#(delete_child ,child) (tuple 'ok (forget child tree)))
     (`#(restart_child ,child) (let (((tuple answer started) (launch child))) (tuple answer (replace started tree)))))))

(defun handle_info
  "A callback of the supervisor's own server."
  ((`#(EXIT ,pid ,reason) tree)
   (case (child-at (tuple 'pid pid) tree)
     ('false (tuple 'noreply tree))
     (child (if (needs-restart (child-restart child) reason)
              (restart (set-child child pid 'undefined) tree)
              (tuple 'noreply (vacate child tree))))))
  ((_ tree) (tuple 'noreply tree)))

(defun needs-restart
  (('permanent _) 'true)
  (('transient (tuple 'shutdown _)) 'false)
  (('transient reason) (not (lists:member reason '(normal shutdown))))
  (('temporary _) 'false))

(defun restart (child tree)
  (let* ((now (erlang:monotonic_time 'second))
         (recent (cons now (lc ((<- then (tree-restarts tree)) (=< now (+ then (tree-period tree)))) then)))
         (tree (set-tree (replace child tree) restarts recent)))
    (if (> (length recent) (tree-intensity tree))
      (tuple 'stop 'shutdown tree)
      (let* ((group (affected child tree))
             ((tuple gone kept) (lists:partition (lambda (it) (=:= (child-restart it) 'temporary)) group))
             (stopped (lc ((<- it kept)) (set-child it pid 'undefined))))
        (lists:foreach #'shut-down/1 group)
        (relaunch (lists:reverse stopped) (lists:foldl #'replace/2 (lists:foldl #'forget/2 tree gone) stopped))))))

(defun affected (child tree)
  (case (tree-strategy tree)
    ('one_for_all (tree-children tree))
    ('rest_for_one (++ (lists:takewhile (lambda (it) (=/= it child)) (tree-children tree)) (list child)))
    (_ (list child))))

(defun relaunch
  ((() tree) (tuple 'noreply tree))
  (((cons child rest) tree)
   (case (launch child)
     (`#(#(error ,_) ,_) (restart child tree))
     (`#(,_ ,started) (relaunch rest (replace started tree))))))

(defun terminate (_reason tree)
  "A callback of the supervisor's own server."
  (lists:foreach #'shut-down/1 (tree-children tree)))
