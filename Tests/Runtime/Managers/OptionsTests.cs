using AllocGen.Tests.Support;

namespace AllocGen.Tests.Managers;

public sealed partial class OptionsTests
{
    public static TheoryData<string, BufferManagerOptions> OutOfRange => new()
    {
        { "Count", new() { Count = -1 } },
        { "Count", new() { Count = (1 << 24) + 1 } },
        { "Size", new() { Size = -1 } },
        { "Size", new() { Size = int.MaxValue - 7, MaxBytes = 0 } },
        { "MaxBytes", new() { MaxBytes = -1 } },
        { "MaxBytes", new() { MaxBytes = 1007 } },
        { "MaxBytes", new() { Size = 8192 } },
        { "MaxRetainedBytes", new() { MaxRetainedBytes = -1 } },
        { "IdleSeconds", new() { IdleSeconds = -1 } },
    };

    [Theory, MemberData(nameof(OutOfRange))]
    public void Options_are_checked_as_the_attribute_is(string name, BufferManagerOptions options) =>
        Misuse.Rejects("options", () => new Declared(options).Dispose(), nameof(Declared), name);

    [Fact]
    public void Null_options_are_refused() =>
        Assert.Throws<ArgumentNullException>("options", () => new Declared((BufferManagerOptions)null!));

    [Fact]
    public void An_option_that_is_not_set_keeps_the_attributes_value()
    {
        using Declared plain = new(new BufferManagerOptions()), more = new(new BufferManagerOptions { Count = 3 });
        Assert.Equal((2048, 3072, false), (plain.RetainedBytes, more.RetainedBytes, more.Serves(8192)));
    }

    [Fact]
    public void Options_replace_the_attribute_and_are_read_once()
    {
        var allocator = new ProbeAllocator();
        var options = new BufferManagerOptions { Count = 9, Size = 56, MaxBytes = 0, MaxRetainedBytes = 256, IdleSeconds = int.MaxValue };
        using var manager = new Declared(options, allocator);
        options.MaxBytes = 100;
        Assert.Equal((256, 4, true), (manager.RetainedBytes, allocator.LiveBlocks, manager.Serves(8192)));
    }

    [BufferManager(Count = 2, Size = 1000, Prefix = 8, MaxBytes = 8192)]
    private sealed partial class Declared;
}
