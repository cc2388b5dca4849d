namespace SarGpu.Formats.Arrays;

/// <summary>
/// The blocks used last, all of one size, for several threads at once. Threads load different blocks side by side,
/// and buffers are reused, because touching fresh memory costs more than filling it.
/// </summary>
internal sealed class BlockCache(int blockBytes, Action<long, byte[]> load)
{
    private readonly Dictionary<long, LinkedListNode<Block>> byKey = [];
    private readonly LinkedList<Block> oldestFirst = new();
    private long capacity = 1;

    /// <summary>Sets how many blocks are kept. Should all be in use, another thread gets one more.</summary>
    public void Resize(long blocks)
    {
        lock (byKey)
        {
            capacity = blocks;
            while (byKey.Count > capacity && Evict() is not null)
            {
            }
        }
    }

    /// <summary>The block stays valid until it is disposed.</summary>
    public Block Borrow(long key)
    {
        Block block = Claim(key);
        try
        {
            lock (block)
            {
                if (!block.IsLoaded)
                {
                    load(key, block.Bytes);
                    block.IsLoaded = true;
                }
            }

            return block;
        }
        catch
        {
            block.Dispose();
            throw;
        }
    }

    private Block Claim(long key)
    {
        lock (byKey)
        {
            if (byKey.TryGetValue(key, out LinkedListNode<Block>? node))
            {
                oldestFirst.Remove(node);
            }
            else
            {
                node = byKey[key] = Evict() ?? new(new Block(GC.AllocateUninitializedArray<byte>(blockBytes)));
                (node.Value.Key, node.Value.IsLoaded) = (key, false);
            }

            oldestFirst.AddLast(node);
            node.Value.Hold();
            return node.Value;
        }
    }

    private LinkedListNode<Block>? Evict()
    {
        for (LinkedListNode<Block>? node = oldestFirst.First; node is not null && byKey.Count >= capacity; node = node.Next)
        {
            if (!node.Value.IsHeld)
            {
                oldestFirst.Remove(node);
                byKey.Remove(node.Value.Key);
                return node;
            }
        }

        return null;
    }

    internal sealed class Block(byte[] bytes) : IDisposable
    {
        private int holders;

        public byte[] Bytes => bytes;

        public long Key { get; set; }

        public bool IsLoaded { get; set; }

        public bool IsHeld => Volatile.Read(ref holders) > 0;

        public void Hold() => Interlocked.Increment(ref holders);

        public void Dispose() => Interlocked.Decrement(ref holders);
    }
}
