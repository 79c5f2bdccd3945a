// lit-html makes its policy while loading, where an error would stop the whole script, so
// scripts/bundle.mjs hands it this one.

interface Policy {
  createHTML(html: string): string;
}

interface TrustedTypes {
  emptyScript: string;
  createPolicy(name: string, rules: Policy): Policy;
}

const { trustedTypes } = globalThis as { trustedTypes?: TrustedTypes };

/** It passes only our own templates. A page's allow-list may have either name, or neither. */
function createPolicy(): Policy | undefined {
  for (const name of ["stokes-lab", "lit-html"]) {
    try {
      return trustedTypes?.createPolicy(name, { createHTML: (html) => html });
    } catch {}
  }
  return undefined;
}

export const policy = createPolicy();

export const forLit = {
  trustedTypes: policy && { emptyScript: trustedTypes?.emptyScript, createPolicy: () => policy },
};
