namespace AllocGen.Tests;

/// <summary>It weighs the whole heap, so it runs alone.</summary>
[Collection(nameof(RecordTests))]
[CollectionDefinition(nameof(RecordTests), DisableParallelization = true)]
public sealed class RecordTests
{
    [Fact]
    public void The_records_do_not_grow_with_time()
    {
        const int Rounds = 2000;
        using var pool = new Frames();
        using var manager = new Messages();
        using var arena = new Scratch();
        using var scope = new LeakScope();
        long WeighAfterRounds()
        {
            for (int round = 0; round < Rounds; round++)
            {
                using Frames.Sample sample = pool.Acquire().Move();
                sample.Memory.Pin().Dispose();
                manager.Acquire(1).Release();
                arena.AllocateMemory(1);
                arena.Reset();
            }

            return GC.GetTotalMemory(forceFullCollection: true);
        }

        // The least of some tries, since the test runner allocates too. The bound is less than the smallest object for each round.
        Assert.InRange(Enumerable.Range(0, 2).Min(_ => -WeighAfterRounds() + WeighAfterRounds()), long.MinValue, Rounds * 20);
    }
}
