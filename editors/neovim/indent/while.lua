vim.bo.indentexpr = "v:lua.require'while-lsp.indent'.of_line(v:lnum)"
-- A closer moves when the word is complete, and not at the `fi` of `first`.
vim.bo.indentkeys = 'o,O,!^F,*<Return>,;,0),0},0=~else '
vim.bo.autoindent = true
vim.b.undo_indent = 'setlocal indentexpr< indentkeys< autoindent<'
