export function baseUrl(): string {
  return document.baseURI;
}

export function reloadDocument(): void {
  location.reload();
}

export function goTo(url: string): void {
  location.assign(url);
}
