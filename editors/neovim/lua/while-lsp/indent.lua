--- Indents new lines. Indentation can decide where a body ends, so a statement that is written stays where it is.
local closers = require('while-lsp.closers')
local words = require('while-lsp.words')

local M = {}

local KEEP = -1

---@class while_lsp.PushedLine
---@field line integer Where it is after the line break.
---@field text string
---@field indent integer

--- Enter in the indentation of a line pushes it down, and 'autoindent' then drops the blanks after the cursor.
--- Neovim asks about the line just before the break, so its indentation is noted here for the question just after.
---@type while_lsp.PushedLine?
local pushed

---@param line integer
---@return integer
local function of_empty_line(line)
  local above = vim.fn.prevnonblank(line - 1)
  local is_opened = words.opens_body(words.code_of(above))
  if is_opened and vim.fn.indent(line) <= vim.fn.indent(above) then
    return vim.fn.indent(above) + vim.fn.shiftwidth()
  end
  -- `cc` has emptied a statement, and the one that replaces it belongs to the same body.
  if vim.fn.mode(1):find('^no') then
    return KEEP
  end
  -- `O` on a closer adds to the body above it.
  if closers.starts_with_closer(line + 1) and vim.fn.indent(line) == vim.fn.indent(line + 1) then
    return math.max(vim.fn.indent(above), vim.fn.indent(line))
  end
  -- `o` on an empty line has no indentation to copy, and must not cut the body around it in two.
  if vim.fn.getline(line - 1) == '' then
    return math.max(vim.fn.indent(vim.fn.nextnonblank(line)), vim.fn.indent(line))
  end
  return KEEP
end

---@param line integer
---@return integer
function M.of_line(line)
  local text, noted = vim.fn.getline(line), pushed
  pushed = nil
  if not text:find('%S') then
    return of_empty_line(line)
  elseif vim.fn.mode() ~= 'i' then
    return closers.home(line) or KEEP
  elseif noted and noted.line == line and noted.text == vim.trim(text) then
    return noted.indent
  end
  local column = vim.fn.col('.')
  if not text:sub(1, column - 1):find('%S') then
    pushed = { line = line + 1, text = vim.trim(text), indent = vim.fn.indent(line) }
  end
  -- Text after the cursor was there before, and must not move with a closer that is typed in front of it.
  if text:sub(column):find('%S') then
    return KEEP
  end
  return closers.home(line) or KEEP
end

return M
