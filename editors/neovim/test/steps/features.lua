-- The features that a student meets first, on the tour.
local check = require('check')
local editor = require('editor')
local test, contains = check.test, check.contains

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
