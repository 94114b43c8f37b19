// The extension's panel, in the playground's colours.
import './theme.css';
import '../../vscode/src/panel/page';
