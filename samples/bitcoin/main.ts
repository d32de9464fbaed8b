// Usage: tsx samples/bitcoin/main.ts [BLOCK [COPY]]
// Checks a raw block, by default a small one made here, and saves it again as COPY.
import { readFile } from 'node:fs/promises';
import { decode, encode } from 'bytetag';
import { save } from 'bytetag/node';
import { Block, Input, Output, showHash, Transaction } from './model';

function exampleBlock(): Block {
  const block = new Block();
  block.transactions = [50n, 20n, 5n].map((coins) => {
    const output = Object.assign(new Output(), { satoshis: coins * 100_000_000n });
    return Object.assign(new Transaction(), { inputs: [new Input()], outputs: [output] });
  });
  block.header.merkleRoot = block.computeMerkleRoot();
  return block;
}

async function main(path?: string, copy?: string): Promise<void> {
  const bytes = path ? await readFile(path) : encode(exampleBlock());
  const block = decode(Block, bytes);
  const root = showHash(block.computeMerkleRoot());
  const rootMatches = root === showHash(block.header.merkleRoot);
  const unchanged = Buffer.compare(encode(block), bytes) === 0;

  console.log(`hash          ${showHash(block.header.hash())}`);
  console.log(`time          ${block.header.time.toISOString()}`);
  console.log(`transactions  ${block.transactions.length}`);
  console.log(`Merkle root   ${root} (${rootMatches ? 'matches' : 'differs from'} the header)`);
  console.log(`written back  ${bytes.length} bytes, ${unchanged ? 'unchanged' : 'changed'}`);
  if (copy) await save(block, copy);
  if (!rootMatches || !unchanged) process.exitCode = 1;
}

main(process.argv[2], process.argv[3]).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
