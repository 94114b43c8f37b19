--- Starts a `.analysis` file from a template, beside the program that is to use it.
local server = require('while-lsp.server')

local M = {}

---@return string[]
function M.templates()
  return vim.tbl_map(function(template)
    return template.name
  end, (server.list('while/templates', vim.empty_dict())))
end

---@param buffer integer
---@param name? string
---@param template_name? string
function M.define(buffer, name, template_name)
  if not server.client(buffer) then
    return
  elseif not name then
    return server.complain('`:While define` takes a name, and then perhaps a template')
  end
  local templates, refusal = server.list('while/templates', { name = name })
  if refusal then
    return server.complain(refusal)
  elseif vim.bo[buffer].filetype ~= 'while' or not vim.startswith(vim.uri_from_bufnr(buffer), 'file:') then
    return server.complain('run this in a program that has been saved, so that the definition can lie beside it')
  end
  local path = vim.fs.joinpath(vim.fs.dirname(vim.api.nvim_buf_get_name(buffer)), name .. '.analysis')
  if vim.uv.fs_stat(path) or vim.fn.bufloaded(path) == 1 then
    return server.complain(('there is already a file %s.analysis'):format(name))
  end
  local template = vim.iter(templates):find(function(it)
    return it.name == (template_name or 'tainted')
  end)
  if not template then
    return server.complain('the templates are ' .. table.concat(M.templates(), ', '))
  end
  vim.api.nvim_buf_set_lines(buffer, 0, 0, false, { ('// while: use = %s.analysis'):format(name) })
  vim.cmd('rightbelow vsplit ' .. vim.fn.fnameescape(path))
  vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.split(template.text, '\n', { trimempty = true }))
end

return M
