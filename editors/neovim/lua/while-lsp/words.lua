--- Tells which words of a line open or close a body. VS Code's `words.ts` follows the same rules.
---
--- Words such as `loop` and `repeat` are variables too, so they count only where they cannot be one.
local M = {}

local COMMENT = [[\v//.*|#.*|(^|\s)--(\s.*|$)|^\s*\%.*|/\*.{-}\*/|\(\*\s.{-}\*\)|\{-.{-}-\}]]

--- After a word, this shows that the word is not being assigned or used as a label.
M.NOT_ASSIGNED = [=[%(\s*%(\[[^\]]*\]\s*)=%([:=←≔]|\<-|[-+*/%]\=|%(\+\+|--)\s*%($|;)))@!]=]
M.ELSE_IF = [=[^%(elif|elsif|elseif)%(\s|[([].*<then>)@=]=] .. M.NOT_ASSIGNED

local NAME = [[%(\k|')+]]
local STATEMENT_START = [[%(^|[;{]|<%(then|else|do|begin)\s)\s*\zs]]
local FUNCTION_WORD = [[%(proc|procedure|function|func|fun|fn|def|void|int|integer|bool|boolean|nat)]]
local PARAMETERS_AND_RESULT = [[\s*\([^)]*\)%(\s*%(:|-\>)\s*\k+|\s*returns\s*\([^)]*\))=]]

--- Stands for a `repeat` that `until` closes. A variable cannot be taken for it, because code is in lower case.
M.REPEAT = 'REPEAT'

---@class while_lsp.Translation
---@field pattern string
---@field words string

--- Each construct with such words, and the plain keywords that open or close a body in the same way.
---@type while_lsp.Translation[]
local TRANSLATIONS = {
  { pattern = [[<end\s+if\ze\s*%($|;)]], words = 'fi' },
  { pattern = [[<end\s+%(while|for|loop|repeat)\ze\s*%($|;)]], words = 'od' },
  { pattern = M.ELSE_IF, words = 'else if' },
  {
    pattern = STATEMENT_START .. 'repeat>' .. M.NOT_ASSIGNED .. '[^;]*[ \t)]times%($|[ \t({])@=' .. M.NOT_ASSIGNED,
    words = 'while do',
  },
  { pattern = STATEMENT_START .. '%(for[ \t(]@=|loop[ \t]@=)' .. M.NOT_ASSIGNED, words = 'while' },
  { pattern = '%(' .. STATEMENT_START .. [[|\(\s*\zs)repeat%($|[ \t({])@=]] .. M.NOT_ASSIGNED, words = M.REPEAT },
  { pattern = STATEMENT_START .. [[%(var|let|local)\s[^;]*[^;, \t]\s+in%($|\s)@=]], words = 'begin' },
  { pattern = [[^module\s+]] .. NAME, words = 'begin' },
  { pattern = [[^%(.*\{)@!]] .. FUNCTION_WORD .. [[\s+]] .. NAME .. PARAMETERS_AND_RESULT, words = 'begin' },
  { pattern = '^' .. NAME .. PARAMETERS_AND_RESULT .. [[\s*[=:]$]], words = 'begin' },
}

--- The ends of lines after which a body starts. VS Code has them in `language-configuration.json`.
local OPENERS = {
  [[%(\k|'|[-=<+*←]\s*)@<!%(then|else|do|begin|is)$]],
  '[({]$',
  [=[%(^|[;:{]|<%(then|else|do|begin)\s)\s*repeat%([ \t(][^;]*%(\k|['?)\]])\s+times)=$]=],
  [=[<%(var|let|local)\s[^;]*%(\k|['?)\]])\s+in$]=],
  [[^module\s+]] .. NAME .. '$',
  '^%(' .. FUNCTION_WORD .. [[\s+)=]] .. NAME .. PARAMETERS_AND_RESULT .. [[\s*[=:]$]],
}

--- A line without its indentation, its comments and the content of its strings, in lower case.
---@param line integer
---@return string
function M.code_of(line)
  local text = vim.fn.getline(line):gsub('"[^"]*"', '""')
  return vim.trim(vim.fn.substitute(text, COMMENT, ' ', 'g')):lower()
end

--- The words of some code, in which `for i := 1 to n do` counts as `while … do`, and so on.
---@param code string
---@return string[]
function M.of(code)
  for _, translation in ipairs(TRANSLATIONS) do
    code = vim.fn.substitute(code, [[\C\v]] .. translation.pattern, ' ' .. translation.words .. ' ', 'g')
  end
  return vim.split(code, "[^%w_'\128-\255]+", { trimempty = true })
end

--- Whether the line after this code is the first of a body.
---@param code string
---@return boolean
function M.opens_body(code)
  for _, opener in ipairs(OPENERS) do
    if vim.fn.match(code, [[\v]] .. opener) >= 0 then
      return true
    end
  end
  return false
end

return M
