-- Indentation and colours while a program is written.
local check = require('check')
local editor = require('editor')
local test = check.test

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
  local function check_keys(before, keys, after)
    local typed = after_typing(before, '\27' .. keys)
    assert(typed == after, typed)
  end
  check_keys(loop .. '|print a', 'ccprint b', loop .. 'print b')
  check_keys(loop .. '\n|' .. loop, 'ccwhile b do', loop .. '\nwhile b do\n  skip\n')
  check_keys(loop .. '|print a', 'Oprint b', loop .. 'print b\nprint a')
  check_keys(loop .. '|od', 'Oprint b', loop .. '  print b\nod')
  check_keys(loop .. '|\n  skip', 'oprint b', loop .. '\n  print b\n  skip')
  check_keys(loop .. '  end := 1|\nprint a', 'gg=G', loop .. '  end := 1\nprint a')
  check_keys('if a then\n  skip\n  else skip|\n  skip', 'gg=G', 'if a then\n  skip\n  else skip\n  skip')
  check_keys('|', 'iwhile (a) {\rif (b)\rskip\r}', 'while (a) {\n  if (b)\n  skip\n}')
  check_keys('|', 'iwhile (a) {\rif b then\rskip\r}', 'while (a) {\n  if b then\n    skip\n}')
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
