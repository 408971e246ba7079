#include "replayer/egl_driver/mesa.h"

#include "formats/base/alloc.h"

#include <cjson/cJSON.h>
#include <dlfcn.h>
#include <errno.h>
#include <fnmatch.h>
#include <ftw.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define EGL_VENDORS "__EGL_VENDOR_LIBRARY_FILENAMES"
#define DRI_DRIVERS "LIBGL_DRIVERS_PATH"
#define VULKAN_DRIVERS "VK_ICD_FILENAMES"

// The libraries that must all come from one build.
static const char *const mesa_parts[] = {"libEGL_mesa.so*", "libglapi.so*", "libgallium*.so",
                                         "*_dri.so"};

// What Mesa up to 24.1 may look for, as NAME_dri.so. Installing a build gives its one library of
// drivers all these names, so a meson build folder may have none of them.
static const char *const dri_names[] = {
    "swrast", "kms_swrast", "zink",    "iris",  "crocus",   "i915",  "radeonsi",
    "r600",   "r300",       "nouveau", "msm",   "panfrost", "lima",  "etnaviv",
    "v3d",    "vc4",        "asahi",   "tegra", "vmwgfx",   "d3d12", "virtio_gpu"};

static bool has_gpu(void)
{
    return access("/dev/dri", F_OK) == 0;
}

void mesa_select_renderer(const struct egl_name *name)
{
    static const char vendor[] = "/usr/share/glvnd/egl_vendor.d/50_mesa.json";
    if (name->source == EGL_FROM_SYSTEM && access(vendor, R_OK) == 0)
        setenv(EGL_VENDORS, vendor, true);
    setenv("GALLIUM_DRIVER", name->renderer, true);
    // Zink takes this to mean a software Vulkan device, which is all that there is without a GPU.
    if (egl_name_asks_for(name, "zink") && has_gpu()) {
        setenv("MESA_LOADER_DRIVER_OVERRIDE", name->renderer, true);
        return;
    }
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", true);
    // Mesa's Vulkan layer for choosing a GPU would complain that there is no Wayland session.
    setenv("NODEVICE_SELECT", "1", false);
}

static bool make_scratch(struct mesa_build *build, struct text *why)
{
    const char *parent = getenv("TMPDIR");
    struct text path = {0};
    text_print(&path, "%s/glwitness-mesa-XXXXXX", parent && *parent ? parent : "/tmp");
    if (mkdtemp(path.chars))
        build->scratch = text_take(&path);
    else
        text_print(why, "cannot make %s: %s", path.chars, strerror(errno));
    text_free(&path);
    return build->scratch;
}

// The loaders of EGL and of Vulkan read the same format. A build's own manifests will not do: they
// name a bare file, or the place that it was meant to be installed in. Appends the path to `list`.
static bool write_manifest(const struct mesa_build *build, const char *library, struct text *list,
                           struct text *why)
{
    cJSON *manifest = cJSON_CreateObject();
    cJSON_AddStringToObject(manifest, "file_format_version", "1.0.0");
    cJSON *driver = cJSON_AddObjectToObject(manifest, "ICD");
    cJSON_AddStringToObject(driver, "library_path", library);
    cJSON_AddStringToObject(driver, "api_version", "1.3.0");
    char *json = cJSON_Print(manifest);
    size_t start = list->length + (list->length > 0);
    text_print(list, "%s%s/%s.json", start ? ":" : "", build->scratch, basename(library));
    FILE *file = json ? fopen(list->chars + start, "w") : NULL;
    bool written = file && fputs(json, file) >= 0;
    written = file && fclose(file) == 0 && written;
    if (!written)
        text_print(why, "cannot write %s: %s", list->chars + start, strerror(errno));
    free(json);
    cJSON_Delete(manifest);
    return written;
}

// A build is either a vendor library for glvnd's libEGL, or a whole libEGL.
static bool prepare_egl(struct mesa_build *build, struct text *why)
{
    const char *vendor = library_folder_find(&build->folder, "libEGL_mesa.so*", NULL);
    const char *own = vendor ? vendor : library_folder_find(&build->folder, "libEGL.so*", NULL);
    if (!own) {
        text_print(why,
                   "%s is no Mesa build for this machine: it has no libEGL_mesa.so or libEGL.so",
                   build->folder.path);
        return false;
    }
    build->library = vendor ? "libEGL.so.1" : own;
    if (!library_folder_load_needs(&build->folder, own, why))
        return false;
    // glvnd would pass over a library that does not load, and not say why.
    if (vendor && !dlopen(vendor, RTLD_NOW | RTLD_LOCAL)) {
        text_print(why, "%s", dlerror());
        return false;
    }
    struct text manifest = {0};
    bool written = !vendor || write_manifest(build, vendor, &manifest, why);
    setenv(EGL_VENDORS, text_string(&manifest), true);
    text_free(&manifest);
    return written;
}

static bool link_driver(const struct mesa_build *build, const char *library, const char *name,
                        const char *suffix, struct text *why)
{
    struct text link = {0};
    text_print(&link, "%s/%s%s", build->scratch, name, suffix);
    bool linked = symlink(library, link.chars) == 0 || errno == EEXIST;
    if (!linked)
        text_print(why, "cannot make %s: %s", link.chars, strerror(errno));
    text_free(&link);
    return linked;
}

// From 24.2 on, the EGL library is linked to its drivers. Before, it searches for them.
static bool prepare_drivers(const struct mesa_build *build, struct text *why)
{
    setenv(DRI_DRIVERS, build->scratch, true);
    if (library_folder_find(&build->folder, "libgallium-*.so", NULL))
        return true;
    const char *whole = library_folder_find(&build->folder, "libgallium_dri.so", NULL);
    const char *any = whole ? whole : library_folder_find(&build->folder, "*_dri.so", NULL);
    if (!any) {
        text_print(why,
                   "%s has none of Mesa's drivers, such as libgallium or dri/swrast_dri.so; for "
                   "another EGL library, name its file",
                   build->folder.path);
        return false;
    }
    bool ready = library_folder_load_needs(&build->folder, any, why);
    size_t next = 0;
    for (const char *each;
         ready && (each = library_folder_find(&build->folder, "*_dri.so", &next));)
        ready = link_driver(build, each, basename(each), "", why);
    for (size_t i = 0; ready && whole && i < COUNT_OF(dri_names); i++)
        ready = link_driver(build, whole, dri_names[i], "_dri.so", why);
    return ready;
}

static const char *vulkan_pattern(void)
{
    return has_gpu() ? "libvulkan_*.so" : "libvulkan_lvp.so";
}

static bool user_chose_vulkan(void)
{
    return getenv(VULKAN_DRIVERS) || getenv("VK_DRIVER_FILES");
}

bool mesa_borrows_vulkan(const struct egl_name *name)
{
    if (name->source != EGL_FROM_MESA_FOLDER || !egl_name_asks_for(name, "zink") ||
        user_chose_vulkan())
        return false;
    struct library_folder folder;
    library_folder_open(&folder, name->path);
    bool has_its_own = library_folder_find(&folder, vulkan_pattern(), NULL);
    library_folder_close(&folder);
    return !has_its_own;
}

static bool prepare_vulkan(const struct mesa_build *build, struct text *why)
{
    if (user_chose_vulkan())
        return true;
    const char *pattern = vulkan_pattern();
    struct text manifests = {0};
    bool ready = true;
    size_t next = 0;
    for (const char *each; ready && (each = library_folder_find(&build->folder, pattern, &next));)
        ready = library_folder_load_needs(&build->folder, each, why) &&
                write_manifest(build, each, &manifests, why);
    if (manifests.length)
        setenv(VULKAN_DRIVERS, manifests.chars, true);
    text_free(&manifests);
    return ready;
}

bool mesa_build_prepare(struct mesa_build *build, const struct egl_name *name, struct text *why)
{
    library_folder_open(&build->folder, name->path);
    return make_scratch(build, why) && prepare_egl(build, why) && prepare_drivers(build, why) &&
           (!egl_name_asks_for(name, "zink") || prepare_vulkan(build, why));
}

struct stranger_search {
    const struct library_folder *folder;
    const char *found;
};

static int find_stranger(struct dl_phdr_info *library, size_t size, void *user)
{
    (void)size;
    struct stranger_search *search = user;
    for (size_t i = 0; i < COUNT_OF(mesa_parts); i++)
        if (fnmatch(mesa_parts[i], basename(library->dlpi_name), 0) == 0 &&
            !library_folder_holds(search->folder, library->dlpi_name))
            search->found = library->dlpi_name;
    return search->found != NULL;
}

bool mesa_build_confirm(const struct mesa_build *build, const char *vendor, struct text *why)
{
    struct stranger_search search = {&build->folder};
    if (dl_iterate_phdr(find_stranger, &search))
        text_print(why, "the build would run with %s, which is not in %s", search.found,
                   build->folder.path);
    else if (!vendor || !strstr(vendor, "Mesa"))
        text_print(why, "%s gave a driver by \"%s\", and not the Mesa in %s", build->library,
                   vendor ? vendor : "", build->folder.path);
    else
        return true;
    return false;
}

static int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *place)
{
    (void)file;
    (void)kind;
    (void)place;
    return remove(path);
}

void mesa_build_finish(struct mesa_build *build)
{
    static const char *const variables[] = {EGL_VENDORS, DRI_DRIVERS, VULKAN_DRIVERS};
    for (size_t i = 0; build->scratch && i < COUNT_OF(variables); i++) {
        const char *value = getenv(variables[i]);
        if (value && strstr(value, build->scratch))
            unsetenv(variables[i]);
    }
    if (build->scratch)
        nftw(build->scratch, remove_entry, 2, FTW_DEPTH | FTW_PHYS);
    free(build->scratch);
    library_folder_close(&build->folder);
}
