-- Settings, buffers without a file, and windows.
local check = require('check')
local editor = require('editor')
local test, contains = check.test, check.contains

test('a change to while.toml takes effect', function()
  local folder = vim.fn.tempname()
  local config = folder .. '/while.toml'
  vim.fn.mkdir(folder .. '/week1', 'p')
  vim.fn.writefile({ '1: print a + b' }, folder .. '/week1/a.while')
  vim.cmd.edit({ folder .. '/week1/a.while', bang = true })
  vim.cmd('While hints lv')
  editor.diagnostics(2)
  vim.fn.writefile({ 'inputs = ["a"]' }, config)
  contains(editor.diagnostics(1)[1], '`b`')
  vim.fn.writefile({ 'inputs = ["a", "b"]', 'live-at-exit = "a"', 'local = "all"' }, config)
  editor.diagnostics(0)
  editor.with_hints('live: {a}')
  local mistake = editor.await('the mistake', function()
    return vim.diagnostic.get(vim.fn.bufadd(config))[1]
  end)
  assert(mistake.lnum == 2 and mistake.message:find('did you mean `locals`'), vim.inspect(mistake))
  vim.fn.delete(config)
  editor.diagnostics(2)
end)

--- Makes an unnamed buffer that reads one variable too early.
---@param variable string
---@return integer buffer
local function unnamed(variable)
  vim.cmd('enew! | set filetype=while')
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { 'print ' .. variable })
  contains(editor.diagnostics(1)[1], variable)
  return vim.api.nvim_get_current_buf()
end

--- Checks that the server follows the current buffer's edits and takes its commands.
---@param number integer
local function is_served(number)
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { '1: print ' .. number .. ' + p + q' })
  editor.diagnostics(2)
  editor.with_hints('q  live')
  vim.cmd('While run')
  editor.split('run', number .. '\n')
  vim.cmd('silent only')
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { 'print p' })
  editor.diagnostics(1)
end

test('unnamed buffers are served, each by itself', function()
  local first = unnamed('one')
  vim.cmd.new()
  unnamed('two')
  contains(vim.diagnostic.get(first)[1].message, 'one')
  editor.code_action(1, 6, 'Declare `two` an input')
  editor.diagnostics(0)
  contains(editor.text(0), 'inputs = two')
  assert(editor.text(first) == 'print one')
  contains(select(2, pcall(vim.cmd.write)), 'E32')
  assert(vim.bo.modified)
end)

test('the server follows a buffer to each new name', function()
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  for number, command in ipairs({ 'write', 'saveas', 'file' }) do
    unnamed('one')
    for _, name in ipairs({ command .. ' 1.while', command .. ' 2.while' }) do
      vim.cmd(('silent %s %s/%s'):format(command, folder, vim.fn.fnameescape(name)))
      is_served(number)
    end
    vim.cmd('silent write')
    assert(vim.fn.readfile(vim.api.nvim_buf_get_name(0))[1] == 'print p' and not vim.bo.modified)
  end
  vim.cmd('silent 0file')
  is_served(4)
end)

test('writing an unnamed buffer spares a file that exists', function()
  local file = vim.fn.tempname()
  vim.fn.writefile({ 'precious' }, file)
  unnamed('one')
  contains(select(2, pcall(vim.cmd.write, file)), 'E13')
  assert(vim.fn.readfile(file)[1] == 'precious')
  vim.cmd('silent write! ' .. file)
  assert(vim.fn.readfile(file)[1] == 'print one' and vim.api.nvim_buf_get_name(0) == file and not vim.bo.modified)
end)

test('a failed write of an unnamed buffer is a plain error, and loses nothing', function()
  unnamed('one')
  local _, failure = pcall(vim.cmd, 'silent write ' .. vim.fn.tempname() .. '/no/folder.while')
  assert(failure:find('E212') and not failure:find('traceback') and vim.bo.modified, failure)
  is_served(5)
end)

test('only :While format complains about a syntax error', function()
  local notify, echo, complaints, echoed = vim.notify, vim.api.nvim_echo, {}, nil
  vim.notify = function(message)
    table.insert(complaints, message)
  end
  vim.api.nvim_echo = function(chunks, _, options)
    echoed = { text = chunks[1][1], is_error = options.err }
  end
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { 'x  := ' })
  vim.lsp.buf.format()
  vim.lsp.buf.format({ async = true })
  editor.await('the reason', function()
    return echoed
  end)
  vim.cmd('While format')
  vim.notify, vim.api.nvim_echo = notify, echo
  assert(vim.startswith(echoed.text, 'The file was not formatted') and not echoed.is_error, vim.inspect(echoed))
  assert(#complaints == 1 and complaints[1]:find('line 1 has an error'), vim.inspect(complaints))
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { 'x  := 1' })
  vim.cmd('While format')
  assert(editor.text(0) == 'x := 1', editor.text(0))
end)

test('lenses are left to a Neovim that can enable them', function()
  local enable, enabled = vim.lsp.codelens.enable, nil
  vim.lsp.codelens.enable = function(is_on, filter)
    enabled = is_on and filter.bufnr
  end
  local buffer = unnamed('one')
  vim.lsp.codelens.enable = enable
  assert(enabled == buffer and #editor.lenses() == 0)
end)

test('a trace fits the window', function()
  vim.cmd('silent! only | edit! examples/live-variables.while')
  editor.await('the server', function()
    return vim.lsp.get_clients({ bufnr = 0 })[1]
  end)
  vim.cmd('While trace lv')
  local trace = editor.split('view', 'takes')
  assert(trace:match('\nstep +takes +worklist +1 +2 +3 +4 +5 +6 +7\n'), trace)
  for row in trace:gmatch('\n([^\n]*)') do
    assert(vim.fn.strdisplaywidth(row) <= vim.o.columns, row)
  end
end)

test('a program follows each unsaved edit of its definition', function()
  local path = vim.fn.tempname() .. '.while'
  vim.fn.writefile({ 'read a;', 'b := 1;', 'print a + b' }, path)
  vim.cmd('silent! only | edit! ' .. path)
  local program = vim.api.nvim_get_current_win()
  vim.cmd('While hints auto')
  editor.with_hints('live')
  vim.cmd('While define own definitely-assigned')
  local definition = vim.api.nvim_get_current_buf()
  assert(vim.b.current_syntax == 'while_analysis')
  local definition_window = vim.api.nvim_get_current_win()
  vim.api.nvim_set_current_win(program)
  editor.with_hints('own: {a, b}')
  vim.api.nvim_win_call(definition_window, function()
    vim.cmd('While table')
  end)
  editor.split('view', '{a, b}')

  vim.api.nvim_buf_set_lines(definition, -2, -1, false, { '[read x] => gen {x}' })
  editor.await('the table to follow', function()
    return not editor.split('view', 'own'):find('{a, b}', 1, true)
  end)
  editor.await('the hints to follow', function()
    return not editor.with_hints('own'):find('{a, b}', 1, true)
  end)
  vim.api.nvim_buf_set_lines(definition, -2, -1, false, { '[read x] => Var minus S' })
  contains(editor.diagnostics(1)[1], 'line 1: `own.analysis` has a mistake on line 8 (not-monotone)')
  vim.api.nvim_set_current_win(vim.fn.bufwinid(definition))
  contains(editor.diagnostics(1)[1], 'but the larger set')
  contains(editor.hover(8, 13), 'All variables of the program')
  vim.cmd('bwipeout! | silent! only')
end)
