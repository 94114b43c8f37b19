--- Runs a program, and asks for input whenever it needs more.
local numbers = require('while-lsp.input')
local server = require('while-lsp.server')
local split = require('while-lsp.split')

local M = {}

--- A run is repeatable, so the server runs the program again with each new piece of input.
---@param buffer integer
---@param input? string
---@param given? table The other options of an action that repeats a failing run.
function M.run(buffer, input, given)
  local options = vim.tbl_extend('force', { readsInputs = true }, given or {}, { input = input or '' })
  server.execute(buffer, 'while.run', options, function(outcome)
    if not outcome.needsInput then
      return split.show('run', outcome.text)
    end
    local prompt = outcome.wantedVariable and outcome.wantedVariable .. ' =' or outcome.output[#outcome.output]
    numbers.ask((prompt or 'Input:') .. ' ', function(more)
      if more then
        M.run(buffer, (input or '') .. '\n' .. more, given)
      else
        split.show('run', outcome.text)
      end
    end)
  end)
end

return M
