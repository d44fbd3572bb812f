// The files of open plans, kept in the browser so that their forms outlast a reload.

const MOST_FILES = 10;
const MOST_MILLISECONDS = 7 * 86_400_000;
const inMemory = new Map();

/** Resolves to the result of the request that `use` makes of the store, or to undefined if storage fails. */
function inStore(use) {
  return new Promise((resolve) => {
    const opening = indexedDB.open("lowpeak");
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    opening.onerror = () => resolve();
    opening.onsuccess = () => {
      try {
        const transaction = opening.result.transaction("files", "readwrite");
        const request = use(transaction.objectStore("files"));
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = () => resolve();
      } catch {
        resolve();
      }
      opening.result.close();
    };
  }).catch(() => undefined);
}

function dropOldFiles(files) {
  const [ids, entries] = [files.getAllKeys(), files.getAll()];
  entries.onsuccess = () => {
    const newestFirst = d3.sort(d3.zip(ids.result, entries.result), ([, { keptAt }]) => -keptAt);
    newestFirst.forEach(([id, { keptAt }], place) => {
      if (place >= MOST_FILES || keptAt < Date.now() - MOST_MILLISECONDS) files.delete(id);
    });
  };
  return entries;
}
inStore(dropOldFiles);

export async function keepFile(id, file) {
  inMemory.set(id, file);
  await inStore((files) => {
    files.put({ file, keptAt: Date.now() }, id);
    return dropOldFiles(files);
  });
}

/** Undefined if it is gone. */
export async function keptFile(id) {
  return inMemory.get(id) ?? (await inStore((files) => files.get(id)))?.file;
}

export async function forgetFiles() {
  inMemory.clear();
  await inStore((files) => files.clear());
}
