vim.filetype.add({ extension = { ['while'] = 'while', analysis = 'while_analysis' } })
