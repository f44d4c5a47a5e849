using AllocGen.Tests.Support;

namespace AllocGen.Tests.Pools;

public sealed partial class PropertiesTests
{
    public static TheoryData<int, int, int, int, int> Invalid => new()
    {
        { 0, 1, 16, 0, 0 }, { -1, 1, 16, 0, 0 },
            { (1 << 24) + 1, 1, 16, 0, 0 }, { int.MaxValue, 1, 16, 0, 0 }, { 1, 0, 16, 0, 0 }, { 1, -1, 16, 0, 0 },
        { 1, 1, 3, 0, 0 }, { 1, 1, -16, 0, 0 }, { 1, 1, int.MinValue, 0, 0 },
            { 1, 1, 4 << 20, 0, 0 }, { 1, 1, 16, -1, 0 }, { 1, 1, 16, 0, -1 },
        { 1, int.MaxValue, 16, 1, 0 }, { 1, int.MaxValue, 16, 0, 1 }, { 1, int.MaxValue, 16, int.MaxValue, int.MaxValue },
    };

    [Fact]
    public void The_attribute_gives_the_defaults_and_commits()
    {
        using var pool = new Frames();
        Assert.Equal((new PoolProperties(4, 64, 32, 8, 4), PoolState.Committed, 4), (pool.Properties, pool.State, pool.FreeCount));
    }

    [Fact]
    public void What_the_attribute_says_of_the_layout_is_a_minimum()
    {
        using var raised = new Frames(new PoolProperties(2, 10, 1, 0, 0));
        using var kept = new Frames(new PoolProperties(9, 99, 128, 20, 30));
        using var unsaid = new OpenPool(new PoolProperties(1, 1, Alignment: 2));
        Assert.Equal(new PoolProperties(2, 10, 32, 8, 4), raised.Properties);
        Assert.Equal(new PoolProperties(9, 99, 128, 20, 30), kept.Properties);
        Assert.Equal(2, unsaid.Properties.Alignment);
    }

    [Fact]
    public void Without_a_count_and_a_size_a_pool_cannot_commit()
    {
        using var neither = new OpenPool();
        using var countOnly = new CountOnly();
        Assert.All<SamplePool>([neither, countOnly], pool =>
        {
            Misuse.Fails(BufferError.SizeNotSet, pool.Commit, pool.GetType().Name, "SetProperties");
            pool.SetProperties(new PoolProperties(2, 8));
            Assert.Equal(PoolState.Decommitted, pool.State);
            pool.Commit();
            Assert.Equal((PoolState.Committed, 2), (pool.State, pool.FreeCount));
        });
    }

    [Fact]
    public void Setting_properties_allocates_nothing()
    {
        var allocator = new ProbeAllocator();
        using var pool = new Manual(allocator);
        var most = new PoolProperties(1 << 24, int.MaxValue, 2 << 20);
        Assert.Equal(most, pool.SetProperties(most));
        Assert.Equal((most, PoolState.Decommitted, 0), (pool.Properties, pool.State, allocator.Requests.Count));
    }

    [Theory, MemberData(nameof(Invalid))]
    public void Invalid_properties_are_refused_before_the_state_is_checked(int count, int size, int alignment, int prefix, int padding)
    {
        var request = new PoolProperties(count, size, alignment, prefix, padding);
        using var pool = new Frames();
        Misuse.Rejects("request", () => pool.SetProperties(request), nameof(Frames));
        Misuse.Rejects("properties", () => new OpenPool(request).Dispose(), nameof(OpenPool));
        Assert.Equal(new PoolProperties(4, 64, 32, 8, 4), pool.Properties);
    }

    [Fact]
    public void A_size_that_overflows_with_the_attributes_prefix_is_refused() =>
        Misuse.Rejects("properties", () => new Frames(new PoolProperties(1, int.MaxValue)).Dispose());

    [Fact]
    public void Properties_change_only_when_decommitted_with_nothing_out()
    {
        using var pool = new OneSlot();
        var request = new PoolProperties(3, 200);
        using (pool.Acquire())
        {
            Misuse.Fails(BufferError.AlreadyCommitted, () => pool.SetProperties(request), nameof(OneSlot), "Decommit");
            pool.Decommit();
            Misuse.Fails(BufferError.SamplesOutstanding, () => pool.SetProperties(request), nameof(OneSlot), "1");
            Assert.Equal(16, pool.Properties.Size);
        }

        pool.SetProperties(request);
        pool.Commit();
        using OneSlot.Sample sample = pool.Acquire();
        Assert.Equal((200, 2), (sample.Length, pool.FreeCount));
    }

    [Fact]
    public void Every_request_passes_through_Negotiate()
    {
        static PoolProperties Double(PoolProperties request) => request with { Size = request.Size * 2 };
        using var declared = new Negotiating(Double);
        using var given = new NegotiatingGiven(new PoolProperties(1, 7), Double);
        using BufferRef first = declared.Acquire(), second = given.Acquire();
        Assert.Equal((20, 14), (first.Length, second.Length));
        using var later = new Negotiating(Double);
        later.Decommit();
        Assert.Equal(new PoolProperties(5, 6, Prefix: 4), later.SetProperties(new PoolProperties(5, 3)));
    }

    [Fact]
    public void What_Negotiate_returns_is_validated_and_a_failure_changes_nothing()
    {
        using var pool = new Negotiating(request => request.Count switch
        {
            7 => request with { Alignment = 3 },
            8 => throw new IOException(),
            9 => request with { Prefix = 0 },
            _ => request,
        });
        pool.Decommit();
        PoolProperties before = pool.Properties;
        Misuse.Rejects("request", () => pool.SetProperties(new PoolProperties(7, 1)));
        Assert.Throws<IOException>(() => pool.SetProperties(new PoolProperties(8, 1)));
        Assert.Equal(before, pool.Properties);
        Assert.Equal(4, pool.SetProperties(new PoolProperties(9, 1)).Prefix);
    }

    [SamplePool(Count = 3)]
    private sealed partial class CountOnly;

    [SamplePool(Count = 2, Size = 8, AutoCommit = false)]
    private sealed partial class Manual;

    [SamplePool(Count = 2, Size = 10, Prefix = 4)]
    private sealed partial class Negotiating(Func<PoolProperties, PoolProperties> agree)
    {
        protected override PoolProperties Negotiate(PoolProperties request) => agree(request);
    }

    [SamplePool]
    private sealed partial class NegotiatingGiven(PoolProperties properties, Func<PoolProperties, PoolProperties> agree)
        : SamplePool(properties)
    {
        protected override PoolProperties Negotiate(PoolProperties request) => agree(request);
    }
}
