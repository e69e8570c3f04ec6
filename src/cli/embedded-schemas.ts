export function schemaFiles(): [string, string][] {
  return [];
}
export function editorSettings() {
  return {};
}
