-- Runs and the debugger, and the plugin as a whole.
local check = require('check')
local editor = require('editor')
local test, contains = check.test, check.contains

--- Answers the next questions with these texts, and gives the list of their prompts.
local function answer_with(texts)
  local prompts = {}
  vim.ui.input = function(options, answer)
    table.insert(prompts, options.prompt)
    answer(texts[#prompts])
  end
  return prompts
end

local function open_program(lines)
  local path = vim.fn.tempname() .. '.while'
  vim.fn.writefile(lines, path)
  vim.cmd('silent! only | edit! ' .. path)
  editor.with_hints('live')
  return path
end

test('a mistyped number is asked for again', function()
  open_program({ 'read n;', 'print n * 2' })
  local prompts = answer_with({ '2l', '21' })
  vim.cmd('While run')
  editor.split('run', '42\n')
  contains(prompts[2], '`2l` is not a whole number')
end)

-- No package registry has nvim-dap, so a stand-in has the few tables that the plugin fills.
test('a debugger that is loaded late is registered, restarts on the new text, and asks again', function()
  local path = open_program({ 'read n;', 'assert n != 3' })
  local home = vim.fn.tempname()
  vim.fn.mkdir(home .. '/pack/test/opt/dap/plugin', 'p')
  vim.fn.mkdir(home .. '/pack/test/opt/dap/lua')
  vim.fn.writefile({}, home .. '/pack/test/opt/dap/plugin/dap.lua')
  vim.fn.writefile({
    'local after = vim.defaulttable()',
    'return { adapters = {}, configurations = {}, listeners = { after = after }, run = function(it) _G.ran = it end }',
  }, home .. '/pack/test/opt/dap/lua/dap.lua')
  vim.opt.packpath:append(home)
  vim.cmd.packadd('dap')
  local dap = require('dap')
  editor.diagnostics(1)
  editor.code_action(2, 2, 'Debug this run')
  local config = _G.ran
  assert(config.program == path and config.input == '3', vim.inspect(config))

  for _, text in ipairs({ 'print 1', 'print 2' }) do
    vim.api.nvim_buf_set_lines(0, 0, -1, false, { text })
    dap.adapters['while'].enrich_config(config, function(enriched)
      config = enriched
    end)
    assert(config.unsaved[path] == text, vim.inspect(config))
  end

  local sent = {}
  answer_with({ 'x', '7' })
  dap.listeners.after['event_while/needsInput']['while-lsp']({
    request = function(_, _, arguments)
      table.insert(sent, arguments.input)
    end,
  }, {})
  assert(vim.deep_equal(sent, { '7' }), vim.inspect(sent))
end)

test('fast typing leaves no error in the log', function()
  open_program(vim.split(('x := x + 1;\n'):rep(3000), '\n'))
  for _ = 1, 30 do
    vim.api.nvim_buf_set_text(0, 0, 0, 0, 0, { 'y' })
    vim.lsp.inlay_hint.enable(true, { bufnr = 0 })
    vim.wait(1)
  end
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { 'read last;', 'print last' })
  editor.with_hints('{last}')
  local file = vim.lsp.log.get_filename()
  local log = vim.uv.fs_stat(file) and table.concat(vim.fn.readfile(file), '\n') or ''
  assert(not log:find('-32801', check.log_size + 1, true), log:sub(check.log_size + 1))
end)

test('the help file and the health check work', function()
  local copy = vim.fn.tempname()
  vim.fn.mkdir(copy)
  vim.uv.fs_copyfile('editors/neovim/doc/while-lsp.txt', copy .. '/while-lsp.txt')
  vim.cmd.helptags(copy)
  contains(table.concat(vim.fn.readfile(copy .. '/tags')), ':While-run')
  vim.cmd('silent checkhealth while-lsp')
  contains(editor.text(0), 'The server is running')
  vim.lsp.config('while_lsp', { cmd = { 'no-such-server' } })
  vim.cmd('silent checkhealth while-lsp')
  contains(editor.text(0), 'The server `no-such-server` was not found')
end)
