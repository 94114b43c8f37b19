-- One visit to the real editor. Each step starts where the one before ended.
local editor = dofile(vim.fs.joinpath(vim.fs.dirname(arg[0]), 'editor.lua'))

local passed, failed = 0, 0
local log_size = math.max(vim.fn.getfsize(vim.lsp.log.get_filename()), 0)
vim.o.showmode = false
vim.o.report = 100

local function test(name, steps)
  local ok, failure = pcall(steps)
  passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
  io.stdout:write(ok and ('ok: %s\n'):format(name) or ('FAILED: %s: %s\n'):format(name, failure))
end

local function contains(text, wanted)
  assert(text:find(wanted, 1, true), ('%q is not in:\n%s'):format(wanted, text))
end

test('warnings and hints appear', function()
  vim.cmd.edit('examples/tour.while')
  contains(editor.diagnostics(2)[1], 'line 3: the value assigned to `sum` is overwritten on line 4')
  contains(editor.with_hints('live'), '[sum := 0]³;                 live: {n, step, sum}')
  assert(vim.bo.filetype == 'while' and vim.bo.commentstring == '// %s' and vim.b.current_syntax == 'while')
end)

test('hover shows a table that fits 80 columns', function()
  local hover = editor.hover(9, 2)
  contains(hover, '`sum` is live after this block.')
  assert(hover:match('| live +| {n, step, sum}[^|]+| {n, step, sum} +|'), hover)
  for row in hover:gmatch('\n(|[^\n]*)') do
    assert(vim.fn.strdisplaywidth(row) <= 80, row)
  end
end)

test('the quick fix removes the dead store', function()
  editor.code_action(3, 0, 'Remove the dead')
  contains(editor.diagnostics(1)[1], '[possibly-uninitialized]')
  contains(editor.text(0), 'read n;\nsum := 0;')
end)

test('another analysis can be hinted', function()
  assert(vim.deep_equal(vim.fn.getcompletion('While hints con', 'cmdline'), { 'constant-propagation' }))
  vim.cmd('While hints const')
  editor.with_hints('constants: {sum=0}')
end)

test('the lens runs the program and asks for input', function()
  vim.ui.input = function(_, answer)
    answer('3')
  end
  editor.await('a lens', function()
    return editor.lenses()[1]
  end)
  vim.ui.select = function(lenses, _, choose)
    choose(lenses[1])
  end
  vim.api.nvim_win_set_cursor(0, { 2, 0 })
  vim.lsp.codelens.run()
  editor.split('run', '12\n\nFinished')
  editor.await('the lens to come back', function()
    return editor.lenses()[1]
  end)
end)

test('the table and the trace open in a split that follows edits', function()
  vim.cmd('While trace lv jacobi')
  editor.split('view', 'jacobi solver')
  vim.cmd('While equations ae')
  editor.split('view', 'IN(5) = OUT(3) ∩ OUT(4)')
  vim.cmd('While table')
  editor.split('view', '{sum=0}')
  vim.api.nvim_buf_set_lines(0, 2, 3, false, { 'sum := 41;' })
  vim.cmd.doautocmd('TextChanged')
  editor.split('view', '{sum=41}')
  vim.cmd('silent only')
end)

test('a witness path goes to the location list', function()
  vim.api.nvim_win_set_cursor(0, { 9, 2 })
  vim.cmd('While explain lv out step')
  editor.split('why', 'reached by 7 → 5 → 6')
  local lines = vim.tbl_map(function(item)
    return item.lnum
  end, vim.fn.getloclist(0))
  assert(vim.deep_equal(lines, { 9, 7, 8 }), vim.inspect(lines))
  vim.cmd('silent only')
end)

test('rename and formatting change the buffer', function()
  vim.api.nvim_buf_set_lines(0, 1, 2, false, { '    read   n ;' })
  vim.lsp.buf.format()
  vim.api.nvim_win_set_cursor(0, { 2, 5 })
  vim.lsp.buf.rename('größe')
  editor.await('the new name', function()
    return editor.text(0):find('\nread größe;.*größe := größe %- 1')
  end)
end)

test('a proved assertion has a tick, and an action repeats a failing run', function()
  vim.cmd.edit({ 'examples/assertions.while', bang = true })
  editor.with_hints('[assert even = 2 * n]¹⁰  ✓')
  contains(editor.diagnostics(1)[1], 'this assertion fails with the input 10')
  editor.code_action(14, 2, 'Run with the input 10')
  editor.split('run', 'line 14: the assertion does not hold')
  vim.cmd('silent only')
end)

test('a proof has ticks, and its conditions follow edits', function()
  vim.cmd.edit({ 'examples/hoare-logic.while', bang = true })
  editor.with_hints('decreases r  ✓')
  contains(editor.hover(8, 2), 'A round of the loop keeps the invariant')
  vim.cmd('While conditions')
  editor.split('view', 'this is total correctness')
  vim.api.nvim_buf_set_lines(0, 7, 8, false, { '  inv x = q * y + r and y > 0' })
  vim.cmd.doautocmd('TextChanged')
  editor.split('view', 'invalid: post')
  vim.cmd('While wp')
  editor.split('view', '{ x = (q + 1) * y + r and y > 0 }')
  vim.cmd('silent only')
end)

test('an invariant is found, shown and inserted', function()
  vim.cmd.edit({ 'examples/hoare-logic.while', bang = true })
  vim.api.nvim_buf_set_lines(0, 6, 10, false, { 'while r >= y do' })
  contains(editor.hover(7, 1), 'The loop has the invariant')
  editor.code_action(7, 1, 'Insert the invariant')
  editor.with_hints('decreases r  ✓')
end)

test('a derivation and the paths follow edits', function()
  vim.cmd.edit({ 'examples/hoare-logic.while', bang = true })
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { 'read y;', 'if x > 0 then y := y + x fi' })
  vim.cmd('While derive x=1 5')
  editor.split('view', '─ if-tt')
  vim.cmd('While derive structural --step=3 x=1 5')
  editor.split('view', '⟨y := y + x, s₁⟩ ⇒ s₂')
  vim.cmd('While paths --unroll=1')
  editor.split('view', 'The witnesses cover all 2 branches.')
  vim.api.nvim_buf_set_lines(0, 0, 1, false, { 'x := 1;' })
  vim.cmd.doautocmd('TextChanged')
  editor.split('view', 'Path 2: infeasible')
  vim.cmd('silent only')
end)

test('an exercise counts its answers, and shows a table only on demand', function()
  vim.cmd.edit({ 'examples/hoare-logic.while', bang = true })
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { 'read y; // while: expect lv out = ?', 'print y' })
  vim.cmd('While answers')
  editor.split('view', '0 of 1 right')
  vim.cmd('While! table lv')
  editor.split('view', '{y}')
  vim.cmd('silent only')
end)

test('dominance, SSA and a slice are shown', function()
  vim.cmd.edit({ 'examples/hoare-logic.while', bang = true })
  vim.api.nvim_buf_set_lines(0, 0, -1, false, { 'read y;', 'z := 1;', 'while y > 0 do y := y - 1 od;', 'print y' })
  vim.cmd('While dominance')
  editor.split('view', '4 → 3')
  vim.cmd('While ssa pruned')
  editor.split('view', 'y2 := φ(y1, y3)')
  vim.api.nvim_win_set_cursor(0, { 4, 0 })
  vim.cmd('While slice text')
  editor.split('view', 'read y;\nwhile y > 0')
  editor.code_action(4, 0, 'Show what affects this')
  editor.fades('z := 1')
  vim.api.nvim_feedkeys(vim.keycode('<Esc>'), 'tx', false)
  editor.fades('')
  vim.api.nvim_win_set_cursor(0, { 2, 0 })
  vim.cmd('While slice forward')
  editor.fades('read y|while y > 0 do y := y - 1 od;\nprint y')
  vim.cmd.doautocmd('TextChanged')
  editor.fades('')
  vim.cmd('While hints ssa')
  editor.with_hints('ssa: print y2')
  vim.cmd('While hints auto')
  vim.cmd('silent only')
end)

test('typing indents bodies, and a declared input is asked for', function()
  vim.cmd.enew({ bang = true })
  vim.cmd.file(vim.fn.tempname() .. '.while')
  vim.bo.filetype = 'while'
  local branch = '  if n = 2 then\n    print first\n  else\n    skip\n  fi;\n'
  local program = 'while n > 0 do\n  first := n;\n' .. branch .. '  n := n - 1\nod\n'
  vim.api.nvim_feedkeys('i' .. program:gsub('\n *', '\r') .. '\27', 'tx', false)
  assert(editor.text(0) == program, editor.text(0))
  editor.await('the warnings', function()
    return vim.diagnostic.get(0)[1]
  end)
  editor.code_action(1, 6, 'Declare `n` an input')
  editor.diagnostics(0)
  vim.ui.input = function(options, answer)
    answer(options.prompt == 'n = ' and '3' or nil)
  end
  vim.cmd('While run')
  editor.split('run', '2\n\nFinished')
  vim.cmd('silent only')
end)

--- Types into a new buffer, with the cursor at the `|` of `before`. Gives the text without blanks at the ends of lines.
---@param before string
---@param keys string
---@return string
local function after_typing(before, keys)
  vim.cmd.enew({ bang = true })
  vim.bo.filetype = 'while'
  vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.split(before, '\n'))
  vim.fn.search('|', 'c')
  vim.api.nvim_feedkeys('s' .. keys .. '\27', 'tx', false)
  return (editor.text(0):gsub(' +\n', '\n'))
end

for _, case in ipairs(vim.json.decode(table.concat(vim.fn.readfile('editors/test/typing.json')))) do
  test('typing: ' .. case.name, function()
    -- CTRL-D goes left by one level, as Backspace does in VS Code.
    local typed = after_typing(case.before, (case.keys:gsub('\n', '\r'):gsub('\b', '\4')))
    assert(typed == case.after, typed)
  end)
end

test('commands of normal mode keep statements in their bodies', function()
  local loop = 'while a do\n  skip\n'
  local function check(before, keys, after)
    local typed = after_typing(before, '\27' .. keys)
    assert(typed == after, typed)
  end
  check(loop .. '|print a', 'ccprint b', loop .. 'print b')
  check(loop .. '\n|' .. loop, 'ccwhile b do', loop .. '\nwhile b do\n  skip\n')
  check(loop .. '|print a', 'Oprint b', loop .. 'print b\nprint a')
  check(loop .. '|od', 'Oprint b', loop .. '  print b\nod')
  check(loop .. '|\n  skip', 'oprint b', loop .. '\n  print b\n  skip')
  check(loop .. '  end := 1|\nprint a', 'gg=G', loop .. '  end := 1\nprint a')
  check('if a then\n  skip\n  else skip|\n  skip', 'gg=G', 'if a then\n  skip\n  else skip\n  skip')
  check('|', 'iwhile (a) {\rif (b)\rskip\r}', 'while (a) {\n  if (b)\n  skip\n}')
  check('|', 'iwhile (a) {\rif b then\rskip\r}', 'while (a) {\n  if b then\n    skip\n}')
end)

test('contextual words are coloured only where they are keywords', function()
  vim.cmd.enew({ bang = true })
  vim.bo.syntax = 'while'
  local coloured = {
    ['def f(a: nat) returns (q): return a % b'] = 'def nat returns return',
    ['for i := a downto step by -1 do halt end for'] = 'for downto by do halt end for',
    ['repeat n times export null until n % m = k'] = 'repeat times export null until',
    ['let x := a in fail; while a inv b do print_all'] = 'let in fail while inv do print_all',
    ['loop := step + a; print fail; goto error; random := a'] = 'print goto',
    ['to: if until then print times elif a then skip'] = 'if then print elif then skip',
  }
  for line, expected in pairs(coloured) do
    vim.api.nvim_buf_set_lines(0, 0, -1, false, { line })
    local found = {}
    for column, word in line:gmatch('()([%a_]+)') do
      if vim.fn.synID(1, column, 1) ~= 0 then
        table.insert(found, word)
      end
    end
    assert(table.concat(found, ' ') == expected, line .. ' has ' .. vim.inspect(found))
  end
end)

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
  assert(not log:find('-32801', log_size + 1, true), log:sub(log_size + 1))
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

io.stdout:write(('neovim: %d passed, %d failed\n'):format(passed, failed))
os.exit(failed == 0 and 0 or 1)
