export function baseUrl(): string {
  return document.baseURI;
}

export function reloadDocument(): void {
  location.reload();
}

export function goTo(url: string): void {
  location.assign(url);
}

export function replaceWith(url: string): void {
  location.replace(url);
}
