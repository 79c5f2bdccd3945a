// What `stokes-lab site` needs. It is a bundle of its own, so that the other commands start without it.

export { buildSite } from "./build.mjs";
export { markdownFiles, readLessons } from "./lessons.mjs";
