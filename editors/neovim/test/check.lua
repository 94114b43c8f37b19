--- Runs tests and counts them.
local M = { passed = 0, failed = 0 }

--- How long Neovim's log was before the first test.
M.log_size = math.max(vim.fn.getfsize(vim.lsp.log.get_filename()), 0)

function M.test(name, steps)
  local ok, failure = pcall(steps)
  if ok then
    M.passed = M.passed + 1
    io.stdout:write(('ok: %s\n'):format(name))
  else
    M.failed = M.failed + 1
    io.stdout:write(('FAILED: %s: %s\n'):format(name, failure))
  end
end

function M.contains(text, wanted)
  assert(text:find(wanted, 1, true), ('%q is not in:\n%s'):format(wanted, text))
end

return M
