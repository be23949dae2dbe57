// `multithreading` needs these two, which Node 20 lacks. Preloaded, so that its workers get them too.
globalThis.navigator ??= {};
Promise.withResolvers ??= () => {
  const settle = {};
  const promise = new Promise((resolve, reject) => Object.assign(settle, { resolve, reject }));
  return { promise, ...settle };
};
