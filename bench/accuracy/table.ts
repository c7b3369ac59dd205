export function printRow(label: string, ...cells: Array<string | number>): void {
  console.log(
    label.padEnd(56 + label.lastIndexOf('\n') + 1) + cells.map((cell) => String(cell).padStart(14)).join(''),
  );
}
