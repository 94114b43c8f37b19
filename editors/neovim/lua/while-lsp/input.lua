--- Asks for the numbers that a program reads.
local M = {}

---@param text string
---@return string? word The first one that is no number.
local function mistake_in(text)
  for word in text:gmatch('[^%s,]+') do
    if not (word:match('^[-+]?%d+$') or word == 'true' or word == 'false') then
      return word
    end
  end
  return nil
end

--- After a slip it asks again, with the text to mend.
---@param prompt string
---@param on_numbers fun(numbers: string?) It gets nothing if the user gives up.
function M.ask(prompt, on_numbers)
  ---@param options { prompt: string, default: string? }
  local function ask(options)
    vim.ui.input(options, function(typed)
      local mistake = typed and mistake_in(typed)
      if mistake then
        ask({ prompt = ('`%s` is not a whole number. %s'):format(mistake, prompt), default = typed })
      else
        on_numbers(typed ~= '' and typed or nil)
      end
    end)
  end
  ask({ prompt = prompt })
end

return M
