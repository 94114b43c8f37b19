--- Finds the indentation that a closer such as `od` or `else` should have. VS Code's `closers.ts` does the same.
---
--- Indentation can decide where a body ends, so in any doubt a closer stays where it is.
local reading = require('while-lsp.words')

local M = {}

---@class while_lsp.Closer
---@field line vim.regex Matches the code of a finished line that starts with the closer, and never with a variable.
---@field openers string[] The words that begin what it closes.
---@field enders string[] The words that end such a construct.

local LOOP_CLOSER = '(od|done|enddo|endwhile|endwh|endfor|rof|endloop|endrepeat)'
local BRANCH_ENDERS = { 'fi', 'endif', 'end' }
local LOOP_ENDERS = { 'od', 'done', 'enddo', 'endwhile', 'endwh', 'endfor', 'rof', 'endloop', 'endrepeat', 'end' }

---@type while_lsp.Closer[]
local CLOSERS = {
  {
    line = vim.regex([[\v^else%($|[ \t({])@=]] .. reading.NOT_ASSIGNED .. '|' .. reading.ELSE_IF),
    openers = { 'if', 'then' },
    enders = vim.list_extend({ 'else' }, BRANCH_ENDERS),
  },
  {
    line = vim.regex([[\v^((fi|endif)|end\s+if)\s*($|;$|\selse>)]]),
    openers = { 'if', 'then', 'else' },
    enders = BRANCH_ENDERS,
  },
  {
    line = vim.regex([[\v^(]] .. LOOP_CLOSER .. [[|end\s+(while|for|loop|repeat))\s*($|;$|\selse>)]]),
    openers = { 'while', 'do' },
    enders = LOOP_ENDERS,
  },
  {
    line = vim.regex([[\v^until[ \t([]@=]] .. reading.NOT_ASSIGNED),
    openers = { reading.REPEAT },
    enders = { 'until' },
  },
  {
    line = vim.regex([[\v^end\s*($|[;.]$|\selse>)]]),
    openers = { 'if', 'then', 'else', 'while', 'do', 'begin', 'is', 'program' },
    enders = vim.list_extend(vim.deepcopy(BRANCH_ENDERS), LOOP_ENDERS),
  },
}
local BRACKET = vim.regex([[\v^[)}]\s*($|;$|%(else|elif|elsif|elseif|until)>|while>[^{]*;$)]])
local LABEL = vim.regex([[\v^\k+[.:]\=@!]])
local BODY_FOLLOWS = { 'then', 'else', 'do', 'begin', 'is', reading.REPEAT }

--- The nearest line with code above (`step` is -1) or below (`step` is 1).
---@param line integer
---@param step integer
---@return integer?
local function neighbour(line, step)
  for other = line + step, step > 0 and vim.fn.line('$') or 1, step do
    if reading.code_of(other) ~= '' then
      return other
    end
  end
end

---@param code string
---@return while_lsp.Closer?
local function closer_of(code)
  for _, closer in ipairs(CLOSERS) do
    if closer.line:match_str(code) then
      return closer
    end
  end
end

--- Whether a line with these words begins what the closer closes, and does not end it too.
---@param words string[]
---@param closer while_lsp.Closer
---@return boolean
local function leaves_open(words, closer)
  local is_open = false
  for _, word in ipairs(words) do
    if vim.list_contains(closer.openers, word) then
      is_open = true
    elseif vim.list_contains(closer.enders, word) then
      is_open = false
    end
  end
  return is_open
end

---@param word string
---@return boolean
local function is_header(word)
  return word == 'if' or word == 'while' or word == reading.REPEAT
end

--- The line that opens what the word at the start of `line` closes.
---@param line integer
---@param closer while_lsp.Closer
---@return integer?
local function opener_of_word(line, closer)
  local depth, below, above = vim.fn.indent(line), line, neighbour(line, -1)
  -- A closer that is left of the line above it was put there by the user.
  if above and vim.fn.indent(above) > depth then
    return nil
  end
  while above do
    local code, indent = reading.code_of(above), vim.fn.indent(above)
    local words, is_first = reading.of(code), below == line
    if indent <= depth then
      local ends_with_opener = vim.list_contains(BODY_FOLLOWS, words[#words])
      local has_flat_body = not is_first and ends_with_opener and indent == vim.fn.indent(below)
      -- A label hides how deep a line is, and a flat body hides where it ends.
      if LABEL:match_str(code) or has_flat_body then
        return nil
      end
      if is_first or indent < depth then
        if leaves_open(words, closer) then
          return above
        elseif #vim.tbl_filter(is_header, words) > 1 then
          return nil
        end
      end
      depth = indent
    end
    below, above = above, neighbour(above, -1)
  end
end

--- The line that opens the bracket at the start of `line`.
---@param line integer
---@return integer?
local function opener_of_bracket(line)
  local unmatched, above = 1, neighbour(line, -1)
  while above do
    for bracket in reading.code_of(above):reverse():gmatch('[(){}]') do
      unmatched = unmatched + (bracket:find('[)}]') and 1 or -1)
      if unmatched == 0 then
        return above
      end
    end
    above = neighbour(above, -1)
  end
end

---@param line integer
---@return boolean
function M.starts_with_closer(line)
  local code = reading.code_of(line)
  return closer_of(code) ~= nil or BRACKET:match_str(code) ~= nil
end

--- Where a finished line belongs, if it starts with a closer that is too deep.
---@param line integer
---@return integer? indent
function M.home(line)
  local code = reading.code_of(line)
  local closer, opener = closer_of(code), nil
  if closer then
    opener = opener_of_word(line, closer)
  elseif BRACKET:match_str(code) then
    opener = opener_of_bracket(line)
  end
  if not opener or vim.fn.indent(opener) >= vim.fn.indent(line) then
    return nil
  end
  -- A line that stays behind, deeper than the closer's new place, could fall into another body.
  local home, below = vim.fn.indent(opener), neighbour(line, 1)
  if below and vim.fn.indent(below) > home then
    return nil
  end
  return home
end

return M
