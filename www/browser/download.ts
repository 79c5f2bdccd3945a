/** Saves `content` as stokes-lab-`name`. */
export function download(name: string, content: BlobPart): void {
  const anchor = document.createElement("a");
  anchor.download = `stokes-lab-${name}`;
  anchor.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}
