;;; cspm-mode.el --- CSPm with cspcheck's language server -*- lexical-binding: t -*-

(define-derived-mode cspm-mode prog-mode "CSPm"
  "Major mode for CSPm scripts."
  (setq-local comment-start "-- ")
  (modify-syntax-entry ?\{ "(}1nb")
  (modify-syntax-entry ?\} "){4nb")
  (modify-syntax-entry ?- ". 123")
  (modify-syntax-entry ?\n ">")
  (modify-syntax-entry ?' "_")
  (modify-syntax-entry ?\\ ".")
  (setq font-lock-defaults '(nil)))

(add-to-list 'auto-mode-alist '("\\.\\(cspm?\\|fdr2?\\)\\'" . cspm-mode))
(add-hook 'cspm-mode-hook #'eglot-ensure)
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(cspm-mode "cspcheck" "lsp")))
