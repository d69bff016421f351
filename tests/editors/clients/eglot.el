;;; Edits a.scm in an Emacs that has the manual's set-up, and prints what the server made of it.  -*- lexical-binding: t -*-

(require 'eglot)
(load (expand-file-name "setup.el"))

(defun await-diagnostics (count)
  (with-timeout (300 (error "There are not %d diagnostics" count))
    (while (progn (flymake-start) (accept-process-output nil 0.1) (/= (length (flymake-diagnostics)) count)))))

(setq eglot-sync-connect 300)
(find-file "a.scm")
(apply #'eglot (eglot--guess-contact))
(await-diagnostics 1)
(goto-char (point-max))
(insert ")")
(eglot--signal-textDocument/didChange)
(await-diagnostics 0)
(search-backward "twice")
(princ (eglot--hover-info
        (plist-get (jsonrpc-request (eglot-current-server) :textDocument/hover (eglot--TextDocumentPositionParams))
                   :contents)))
(xref-find-definitions "LSP identifier at point.")
(princ (format "\ndefined at %d:%d\n" (line-number-at-pos) (current-column)))
(eglot-shutdown (eglot-current-server))
