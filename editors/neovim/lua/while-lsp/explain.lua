--- Says why a fact holds, and puts its witness path into the location list.
local server = require('while-lsp.server')
local split = require('while-lsp.split')

local M = {}

---@param buffer integer
---@param window integer
---@param answer table
local function show(buffer, window, answer)
  local client = server.client(buffer)
  local locations = vim.tbl_map(function(place)
    return { uri = vim.uri_from_bufnr(buffer), range = place.range }
  end, answer.places)
  local items = {}
  -- One at a time, because the conversion would sort the path by line.
  for index, location in ipairs(locations) do
    items[index] = vim.lsp.util.locations_to_items({ location }, client and client.offset_encoding or 'utf-16')[1]
    items[index].text = ('%s: %s'):format(answer.places[index].label, answer.places[index].text)
  end
  vim.fn.setloclist(window, {}, ' ', { title = 'The path', items = items })
  split.show('why', (answer.text:gsub('%. ', '.\n')), true)
  vim.api.nvim_win_call(window, function()
    vim.cmd.lwindow({ count = math.min(math.max(#items, 1), 8) })
  end)
end

--- Without a fact, it offers those of the block.
---@param buffer integer
---@param options table The options of the server's `while.explain` command.
function M.explain(buffer, options)
  local window = vim.fn.bufwinid(buffer)
  server.execute(buffer, 'while.explain', options, function(answer)
    if answer.places then
      return show(buffer, window, answer)
    elseif #answer.choices == 0 then
      return vim.notify(answer.text)
    end
    vim.ui.select(answer.choices, {
      prompt = ('Which fact at block %s?'):format(answer.label),
      format_item = function(choice)
        return ('%s %s in %s'):format(choice.fact, choice.holds and 'is' or 'is not', choice.side:upper())
      end,
    }, function(choice)
      if choice then
        M.explain(buffer, { analysis = answer.analysis, label = answer.label, side = choice.side, fact = choice.fact })
      end
    end)
  end)
end

return M
