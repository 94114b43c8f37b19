-- One visit to the real editor. Each step starts where the one before ended.
package.path = vim.fs.joinpath(vim.fs.abspath(vim.fs.dirname(arg[0])), '?.lua;') .. package.path
local check = require('check')

vim.o.showmode = false
vim.o.report = 100

for _, steps in ipairs({ 'features', 'subjects', 'typing', 'buffers', 'running' }) do
  require('steps.' .. steps)
end

io.stdout:write(('neovim: %d passed, %d failed\n'):format(check.passed, check.failed))
os.exit(check.failed == 0 and 0 or 1)
