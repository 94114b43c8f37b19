--- Drives the Neovim that runs this script as a user would, and reads what it shows.
local M = {}

--- Waits until `probe` gives something, and returns that.
---@generic T
---@param what string
---@param probe fun(): T?
---@return T
function M.await(what, probe)
  local found
  local function has_come()
    found = probe()
    return found and true or false
  end
  assert(vim.wait(20000, has_come, 20), 'timed out waiting for ' .. what)
  return found
end

---@param buffer integer
---@return string
function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
end

---@param count integer
---@return string[]
function M.diagnostics(count)
  return M.await(count .. ' diagnostics', function()
    local all = vim.tbl_map(function(it)
      return ('line %d: %s [%s]'):format(it.lnum + 1, it.message, it.code)
    end, vim.diagnostic.get(0))
    return #all == count and all or nil
  end)
end

--- The lines with their hints, once one of those contains `wanted`.
---@param wanted string
---@return string
function M.with_hints(wanted)
  return M.await('the hint ' .. wanted, function()
    local lines = vim.api.nvim_buf_get_lines(0, 0, -1, false)
    local hints = vim.lsp.inlay_hint.get({ bufnr = 0 })
    for index = #hints, 1, -1 do
      local hint = hints[index].inlay_hint
      local row, column = hint.position.line + 1, hint.position.character
      if not lines[row] then
        return nil -- These hints are from before the last edit.
      end
      local label = (hint.paddingLeft and '  ' or '') .. hint.label .. (hint.paddingRight and ' ' or '')
      lines[row] = lines[row]:sub(1, column) .. label .. lines[row]:sub(column + 1)
    end
    local text = table.concat(lines, '\n')
    return text:find(wanted, 1, true) and text or nil
  end)
end

---@param line integer
---@param column integer
---@return string
function M.hover(line, column)
  vim.api.nvim_win_set_cursor(0, { line, column })
  vim.cmd.normal('K')
  local float = M.await('a hover', function()
    return vim.b.lsp_floating_preview
  end)
  local text = M.text(vim.api.nvim_win_get_buf(float))
  vim.api.nvim_win_close(float, true)
  return text
end

--- The titles of the lenses that are drawn: beside their line in Neovim 0.11, and above it from 0.12 on.
---@return string[]
function M.lenses()
  vim.cmd.redraw()
  local titles = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })) do
    local details = mark[4]
    for _, chunk in ipairs(details.virt_text or details.virt_lines and details.virt_lines[1] or {}) do
      if chunk[2] == 'LspCodeLens' then
        table.insert(titles, chunk[1])
      end
    end
  end
  return titles
end

--- Waits until just these texts are faded, with `|` between them.
---@param wanted string
function M.fades(wanted)
  local namespace = vim.api.nvim_create_namespace('while-lsp.slice')
  M.await('the faded text ' .. wanted, function()
    local texts = vim.tbl_map(function(mark)
      return table.concat(vim.api.nvim_buf_get_text(0, mark[2], mark[3], mark[4].end_row, mark[4].end_col, {}), '\n')
    end, vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true }))
    return table.concat(texts, '|') == wanted
  end)
end

--- Opens the menu of code actions, and takes the one whose title starts like this.
---@param line integer
---@param column integer
---@param start string
---@return string title
function M.code_action(line, column, start)
  local title
  ---@diagnostic disable-next-line: duplicate-set-field
  vim.ui.select = function(items, _, choose)
    local item = vim.iter(items):find(function(it)
      return vim.startswith(it.action.title, start)
    end)
    title = item and item.action.title
    choose(item)
  end
  vim.api.nvim_win_set_cursor(0, { line, column })
  vim.cmd.normal('gra')
  return M.await('the action ' .. start, function()
    return title
  end)
end

--- The text of one of the plugin's windows, once it contains `wanted`.
---@param name string
---@param wanted string
---@return string
function M.split(name, wanted)
  return M.await(wanted .. ' in the window ' .. name, function()
    local buffer = require('while-lsp.split').visible(name)
    return buffer and M.text(buffer):find(wanted, 1, true) and M.text(buffer) or nil
  end)
end

return M
