export function baseUrl(): string {
  return document.baseURI;
}

export function reloadDocument(): void {
  location.reload();
}
