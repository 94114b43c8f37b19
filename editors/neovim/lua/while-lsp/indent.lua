--- Indents new lines. Indentation can decide where a body ends, so a statement that is written stays where it is.
---
--- The server knows which words open and close a body. Without it, a new line is as deep as the one before.
local server = require('while-lsp.server')

local M = {}

local KEEP = -1
local START_MILLISECONDS = 1000
local ANSWER_MILLISECONDS = 5000
local PAUSE_SECONDS = 60

---@class while_lsp.PushedLine
---@field line integer Where it is after the line break.
---@field text string
---@field indent integer

--- Enter in the indentation of a line pushes it down, and 'autoindent' then drops the blanks after the cursor.
--- Neovim asks about the line just before the break, so its indentation is noted here for the question just after.
---@type while_lsp.PushedLine?
local pushed

--- `=` asks about one line after the other, and the server sees no change until the last. So one answer serves all.
---@type { next: string?, indents: table<integer, integer> }
local reindented = { indents = {} }

local has_waited_for_start = false
--- A server that has not answered in time is left alone until then, or each line would wait for it.
local paused_until = 0

---@return vim.lsp.Client?
local function attached_client()
  return vim.lsp.get_clients({ name = server.NAME, bufnr = vim.api.nvim_get_current_buf() })[1]
end

--- Asks about the current buffer, and waits for the answer.
---@param method string
---@param parameters table
---@return table
local function ask(method, parameters)
  -- The first keys can come while the server is starting.
  if not has_waited_for_start and server.binary() then
    has_waited_for_start = true
    vim.wait(START_MILLISECONDS, function()
      return attached_client() ~= nil
    end, 10)
  end
  local client = attached_client()
  if not client or os.time() < paused_until then
    return {}
  end
  -- Neovim sends a buffer's latest changes before a request only if that names its number, and not 0.
  local buffer = vim.api.nvim_get_current_buf()
  parameters.uri = vim.uri_from_bufnr(buffer)
  ---@diagnostic disable-next-line: param-type-mismatch
  local answer = client:request_sync(method, parameters, ANSWER_MILLISECONDS, buffer)
  if not answer then
    paused_until = os.time() + PAUSE_SECONDS
  end
  return answer and answer.result or {}
end

---@param line integer
---@return { opensBody: boolean?, startsWithCloser: boolean? }
local function role_of(line)
  return line > 0 and ask('while/lineRole', { line = line - 1 }) or {}
end

--- The new indentation of each closer in these lines that is too deep.
---@param first integer
---@param last integer
---@return table<integer, integer>
local function of_closers(first, last)
  local typed, indents = {}, {}
  for line = first, last do
    table.insert(typed, { first = line - 1, last = line - 1, isLastFinished = true })
  end
  -- Each edit deletes the end of a closer's indentation.
  for _, edit in ipairs(ask('while/outdent', { typed = typed })) do
    local line, column = edit.range.start.line + 1, edit.range.start.character
    indents[line] = vim.fn.strdisplaywidth(vim.fn.getline(line):sub(1, column))
  end
  return indents
end

---@param line integer
---@return integer
local function of_reindented_line(line)
  local version = ('%d %d '):format(vim.api.nvim_get_current_buf(), vim.b.changedtick)
  if reindented.next ~= version .. line then
    reindented.indents = of_closers(line, vim.fn.line('$'))
  end
  reindented.next = version .. vim.fn.nextnonblank(line + 1)
  return reindented.indents[line] or KEEP
end

---@param line integer
---@return integer
local function of_empty_line(line)
  local above = vim.fn.prevnonblank(line - 1)
  if vim.fn.indent(line) <= vim.fn.indent(above) and role_of(above).opensBody then
    return vim.fn.indent(above) + vim.fn.shiftwidth()
  end
  -- `cc` has emptied a statement, and the one that replaces it belongs to the same body.
  if vim.fn.mode(1):find('^no') then
    return KEEP
  end
  -- `O` on a closer adds to the body above it.
  if vim.fn.indent(line) == vim.fn.indent(line + 1) and role_of(line + 1).startsWithCloser then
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
    return of_reindented_line(line)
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
  return of_closers(line, line)[line] or KEEP
end

return M
