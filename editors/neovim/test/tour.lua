--- Prints what a user sees in the example file that is given as the argument.
local editor = dofile(vim.fs.joinpath(vim.fs.dirname(arg[0]), 'editor.lua'))

---@param heading string
---@param text string
local function show(heading, text)
  io.stdout:write(('== %s\n%s\n\n'):format(heading, text))
end

vim.cmd.edit(arg[1])
show('Diagnostics', table.concat(editor.diagnostics(2), '\n'))
show('Hints', editor.with_hints('live'))
show('Hover on line 9', editor.hover(9, 2))
local title = editor.code_action(3, 0, 'Remove the dead')
editor.diagnostics(1)
show('Applied: ' .. title, editor.text(0))
