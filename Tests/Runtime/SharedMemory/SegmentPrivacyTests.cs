using System.Runtime.Versioning;

namespace AllocGen.Tests.SharedMemory;

[UnsupportedOSPlatform("windows")]
public sealed class SegmentPrivacyTests : IDisposable
{
    private const UnixFileMode ReadWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly DirectoryInfo _scratch = Directory.CreateTempSubdirectory();

    public static TheoryData<string> NotPlainNames =>
        ["", " ", ".", "..", "../x", "/x", "a/b", @"a\b", "C:x", "a\0b", "a\nb", new string('x', 201)];

    private string Candidate => Path.Combine(_scratch.FullName, "segments");

    public void Dispose() => _scratch.Delete(recursive: true);

    [Theory]
    [MemberData(nameof(NotPlainNames))]
    public void A_name_is_never_a_path(string name)
    {
        Assert.Throws<ArgumentException>(nameof(name), () => new SharedMemoryAllocator(name, 64));
        Assert.Throws<ArgumentException>(nameof(name), () => SharedMemoryView.Open(name));
    }

    [Fact]
    public void Names_that_differ_in_a_suffix_are_different_segments()
    {
        var name = Peer.NewName() + " kamera ü";
        using SharedMemoryAllocator plain = new(name, 64), locked = new(name + ".lock", 64), dotted = new(name + ".segment", 64);
        locked.Dispose();
        Assert.ThrowsAny<IOException>(() => SharedMemoryView.Open(name + ".lock"));
        Assert.Throws<IOException>(() => new SharedMemoryAllocator(name, 64));
    }

    [UnixFact]
    public void Its_files_are_for_the_owner_alone_and_go_with_it()
    {
        var (name, directory) = (Peer.NewName(), SegmentDirectory.Ensure());
        using (new SharedMemoryAllocator(name, 64))
            Assert.Equal([ReadWrite, ReadWrite], Directory.GetFiles(directory, name + "*").Select(File.GetUnixFileMode));

        Assert.Equal(ReadWrite | UnixFileMode.UserExecute, File.GetUnixFileMode(directory));
        Assert.Empty(Directory.GetFiles(directory, name + "*"));
    }

    [UnixFact]
    public void A_reader_creates_no_directory_and_trusts_only_its_own()
    {
        Assert.Null(SegmentDirectory.Find(Candidate, SegmentDirectory.User));
        Assert.Empty(_scratch.GetFileSystemInfos());

        SegmentDirectory.Ensure(Candidate, SegmentDirectory.User);
        Assert.Equal(Candidate, SegmentDirectory.Find(Candidate, SegmentDirectory.User));
        Assert.Throws<IOException>(() => SegmentDirectory.Find(Candidate, "someone-else"));
    }

    [UnixFact]
    public void A_link_in_the_segments_place_is_replaced_and_not_written_through()
    {
        var name = Peer.NewName();
        File.WriteAllText(Candidate, "kept");
        File.CreateSymbolicLink(Path.Combine(SegmentDirectory.Ensure(), name + ".segment"), Candidate);
        using var segment = new SharedMemoryAllocator(name, 64);
        using var buffer = segment.Allocate(64);
        buffer.WritableSpan.Fill(1);
        Assert.Equal("kept", File.ReadAllText(Candidate));
    }

    [UnixFact]
    public void A_directory_that_is_not_this_users_alone_is_refused()
    {
        Assert.Equal(Candidate, SegmentDirectory.Ensure(Candidate, SegmentDirectory.User));
        Assert.Throws<IOException>(() => SegmentDirectory.Ensure(Candidate, "someone-else"));

        File.SetUnixFileMode(Candidate, File.GetUnixFileMode(Candidate) | UnixFileMode.OtherWrite);
        AssertRefused();

        Directory.Delete(Candidate);
        Directory.CreateSymbolicLink(Candidate, _scratch.FullName);
        AssertRefused();

        File.Delete(Candidate);
        File.WriteAllBytes(Candidate, new byte[100_000]);
        AssertRefused();

        void AssertRefused() =>
            Assert.Contains("Remove it",
                Assert.Throws<IOException>(() => SegmentDirectory.Ensure(Candidate, SegmentDirectory.User)).Message);
    }
}
