vim.bo.indentexpr = "v:lua.require'while-lsp.indent'.of_line(v:lnum)"
-- A closer moves when its line is finished. Before that, `fi` may still become `first` or `fi := 1`.
vim.bo.indentkeys = 'o,O,!^F,*<Return>,;,0),0}'
vim.bo.autoindent = true
vim.b.undo_indent = 'setlocal indentexpr< indentkeys< autoindent<'
