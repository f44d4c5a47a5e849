using CsCheck;
using static AllocGen.Tests.Arenas.ArenaAssert;

namespace AllocGen.Tests.Arenas;

public class ArenaModelTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(8, 0)]
    [InlineData(32, 1024)]
    public void Random_operations_and_misuses_agree_with_a_plain_list(int alignment, long maxBytes)
    {
        var scripts = Gen.Select(Gen.Int[0, 39], Gen.Int[0, 9999]).Array[1, 150];
        var random = new PCG(stream: 1, seed: 2026);
        for (var run = 0; run < 150; run++)
        {
            // Sample seeds only its first iteration, so each script gets a seed of its own, which a failure prints.
            scripts.Sample(script => Run(script, new() { BlockSize = 128, Alignment = alignment, MaxBytes = maxBytes }),
                seed: new PCG(1, random.Next64()).ToString(), iter: 1, threads: 1);
        }
    }

    private static void Run((int Operation, int Argument)[] script, ArenaAttribute policy)
    {
        var allocator = new RecordingAllocator();
        using (var arena = new PolicyArena(policy, allocator))
        {
            var model = new Model(arena);
            foreach (var (operation, argument) in script)
            {
                model.Apply(operation, argument);
                model.Check();
            }
        }

        Assert.Equal(allocator.Allocated, allocator.Freed);
    }

    private sealed class Entry(object handle, byte[] bytes)
    {
        public object Handle => handle;

        public byte[] Bytes => bytes;
    }

    /// <summary>All that is live is one list in order of creation, and a reset cuts it short.</summary>
    private sealed class Model(PolicyArena arena)
    {
        private readonly List<Entry> _live = [];
        private readonly List<Entry> _ever = [];
        private long _allocated;

        public void Apply(int operation, int argument)
        {
            switch (operation)
            {
                case < 10: Allocate(argument % (operation < 2 ? 2 : operation < 8 ? 60 : 400)); break;
                case < 16: Add(arena.Mark(), []); break;
                case < 19: Add(arena.Scope(), []); break;
                case < 37 when _ever.Count > 0: Use(_ever[^(1 + (argument % Math.Min(_ever.Count, operation < 31 ? 6 : 999)))]); break;
                case 37: Unchanged(() => Assert.Throws<ArgumentOutOfRangeException>(() => arena.Allocate(-1 - argument))); break;
                case 38 when argument % 2 == 0: arena.Reset(); _live.Clear(); break;
                case 39 when argument % 2 == 0: arena.Free(); _live.Clear(); Assert.Equal(0, arena.BytesReserved); break;
            }
        }

        public void Check()
        {
            Assert.Equal((_allocated, _live.Sum(entry => Rounded(entry.Bytes.Length))), (arena.BytesAllocated, arena.BytesInUse));
            Assert.InRange(arena.BytesReserved, arena.BytesInUse, arena.Policy.MaxBytes == 0 ? long.MaxValue : arena.Policy.MaxBytes);
            foreach (var entry in _live)
                Assert.True(entry.Handle is not ArenaSlice<byte> slice || arena.Get(slice).SequenceEqual(entry.Bytes));
        }

        private long Rounded(int size) => (size + arena.Policy.Alignment - 1) / arena.Policy.Alignment * arena.Policy.Alignment;

        private void Allocate(int size)
        {
            var bytes = Enumerable.Repeat((byte)_ever.Count, size).ToArray();
            var before = Counts(arena);
            try
            {
                var slice = arena.NewSlice<byte>(bytes);
                Assert.Equal((size, 0), (slice.Length, AddressOf(arena.Get(slice)) % arena.Policy.Alignment));
                Add(slice, bytes);
                _allocated += Rounded(size);
            }
            catch (BufferException error) when (error.Error == BufferError.Exhausted && arena.Policy.MaxBytes > 0)
            {
                Assert.True(before.Reserved + Math.Max(Rounded(size), arena.BlockSize) > arena.Policy.MaxBytes);
                Assert.Equal(before, Counts(arena));
            }
        }

        private void Add(object handle, byte[] bytes)
        {
            _live.Add(new Entry(handle, bytes));
            _ever.Add(_live[^1]);
        }

        private void Use(Entry entry)
        {
            var index = _live.IndexOf(entry);
            switch (entry.Handle)
            {
                case ArenaSlice<byte> slice when index < 0: Unchanged(() => Fails(BufferError.Stale, () => arena.Get(slice))); break;
                case ArenaMark mark when index < 0: Unchanged(() => Fails(BufferError.Stale, () => arena.Reset(mark))); break;
                case ArenaScope scope when index < 0: Unchanged(scope.Dispose); break;
                case ArenaMark mark: arena.Reset(mark); _live.RemoveRange(index + 1, _live.Count - index - 1); break;
                case ArenaScope scope: scope.Dispose(); _live.RemoveRange(index, _live.Count - index); break;
            }
        }

        private void Unchanged(Action misuse)
        {
            var before = Counts(arena);
            misuse();
            Assert.Equal(before, Counts(arena));
        }
    }
}
