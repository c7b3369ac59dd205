/** The build inlines these files as text. */
declare module '*.java' {
  const source: string;
  export default source;
}
