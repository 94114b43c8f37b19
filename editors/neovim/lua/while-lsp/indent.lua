--- Indents new lines. Indentation can decide where a body ends, so a statement that is written stays where it is.
local M = {}

local OPENER = vim.regex([[\v\c(<(then|else|do|begin|is)|[({])\s*((//|#).*)?$]])
local CLOSER = vim.regex([[\v\c^\s*([)}]|(else|fi|endif|od|done|enddo|endwhile|end)>(\s*(:?\=|\<-))@!)]])
local BRANCH = vim.regex([[\v\c<(if|else)>]])
local ELSE_OR_FI = vim.regex([[\v\c^\s*(else|fi|endif)>]])
local KEEP = -1

---@param line integer
---@return integer
function M.of_line(line)
  local above = vim.fn.prevnonblank(line - 1)
  local text, previous, depth = vim.fn.getline(line), vim.fn.getline(above), math.max(vim.fn.indent(above), 0)
  local is_opened = OPENER:match_str(previous) ~= nil
  local usual = is_opened and depth + vim.fn.shiftwidth() or depth
  if not text:find('%S') then
    return usual
  elseif not CLOSER:match_str(text) or vim.fn.indent(line) ~= usual then
    return KEEP
  elseif is_opened or (ELSE_OR_FI:match_str(text) and BRANCH:match_str(previous)) then
    return depth
  end
  while above > 0 and vim.fn.indent(above) >= depth do
    above = vim.fn.prevnonblank(above - 1)
  end
  return above > 0 and vim.fn.indent(above) or KEEP
end

return M
