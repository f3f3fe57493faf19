#include "formats/binary/mat_file.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <matio.h>

#include <algorithm>
#include <filesystem>
#include <memory>
#include <mutex>

#include "formats/binary/archive.hpp"
#include "formats/text/text_file.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kHeaderBytes = 128;
constexpr std::size_t kTagBytes = 8;

/// libmatio logs damage and carries on with zeros, so its log is the only sign.
thread_local bool matio_logged_error = false;

/// libmatio brings HDF5, curl and some thirty more libraries, which would slow the start of every
/// agent and weigh on every program that links ours. So it is loaded when a MAT-file is read.
struct Matio {
  void* library = dlopen(NASHNET_MATIO_SONAME, RTLD_NOW | RTLD_LOCAL);
  bool is_usable = true;

  template <typename Function>
  Function* symbol(const char* name) {
    void* address = library == nullptr ? nullptr : dlsym(library, name);
    is_usable = is_usable && address != nullptr;
    return reinterpret_cast<Function*>(address);
  }

  decltype(&Mat_LogInitFunc) set_log = symbol<decltype(Mat_LogInitFunc)>("Mat_LogInitFunc");
  decltype(&Mat_Open) open = symbol<decltype(Mat_Open)>("Mat_Open");
  decltype(&Mat_Close) close = symbol<decltype(Mat_Close)>("Mat_Close");
  decltype(&Mat_VarReadNextInfo) next =
      symbol<decltype(Mat_VarReadNextInfo)>("Mat_VarReadNextInfo");
  decltype(&Mat_VarReadDataAll) load = symbol<decltype(Mat_VarReadDataAll)>("Mat_VarReadDataAll");
  decltype(&Mat_VarFree) release = symbol<decltype(Mat_VarFree)>("Mat_VarFree");
  decltype(&Mat_VarGetNumberOfFields) field_count =
      symbol<decltype(Mat_VarGetNumberOfFields)>("Mat_VarGetNumberOfFields");
  decltype(&Mat_VarGetStructFieldByIndex) field =
      symbol<decltype(Mat_VarGetStructFieldByIndex)>("Mat_VarGetStructFieldByIndex");
};

[[noreturn]] void fail_unreadable(const std::string& file) {
  fail_in(file, "the MAT-file is damaged or cut short; save it again");
}

/// libmatio unpacks without a limit, and takes a truncated variable for zeros.
void check_version_5_elements(std::string_view bytes, const std::string& file) {
  if (bytes.size() < kHeaderBytes) fail_unreadable(file);
  const bool is_big_endian = bytes[kHeaderBytes - 2] == 'M';
  if (unsigned_from(bytes.substr(kHeaderBytes - 4, 2), is_big_endian) != MAT_FT_MAT5) return;
  std::size_t unpacked = 0;
  for (bytes.remove_prefix(kHeaderBytes); bytes.size() >= kTagBytes;) {
    const std::size_t type = unsigned_from(bytes.substr(0, 4), is_big_endian);
    const std::size_t length = unsigned_from(bytes.substr(4, 4), is_big_endian);
    if (length > bytes.size() - kTagBytes) fail_unreadable(file);
    if (type == MAT_T_COMPRESSED) {
      unpacked += inflate_at_most(bytes.substr(kTagBytes, length), kMaxDataBytes, file).size();
    }
    if (unpacked > kMaxDataBytes) {
      fail_in(file, fmt::format("unpacked, the file is larger than the limit of {} MiB; save only "
                                "the variable that is needed",
                                kMaxDataBytes >> 20U));
    }
    bytes.remove_prefix(kTagBytes + length);
  }
}

template <typename Number>
double element_as(const void* data, std::size_t index) {
  return static_cast<double>(static_cast<const Number*>(data)[index]);
}

using ElementReader = double (*)(const void*, std::size_t);

ElementReader element_reader(matio_types type, const std::string& file) {
  switch (type) {
    case MAT_T_DOUBLE:
      return element_as<double>;
    case MAT_T_SINGLE:
      return element_as<float>;
    case MAT_T_INT8:
      return element_as<std::int8_t>;
    case MAT_T_INT16:
      return element_as<std::int16_t>;
    case MAT_T_INT32:
      return element_as<std::int32_t>;
    case MAT_T_INT64:
      return element_as<std::int64_t>;
    case MAT_T_UINT8:
      return element_as<std::uint8_t>;
    case MAT_T_UINT16:
      return element_as<std::uint16_t>;
    case MAT_T_UINT32:
      return element_as<std::uint32_t>;
    case MAT_T_UINT64:
      return element_as<std::uint64_t>;
    default:
      fail_unreadable(file);
  }
}

void copy_entries(const matvar_t& variable, NumericArray& array) {
  if (variable.data == nullptr) fail_unreadable(array.file);
  const ElementReader element = element_reader(variable.data_type, array.file);
  if (variable.class_type != MAT_C_SPARSE) {
    for (std::size_t k = 0; k < array.rows * array.columns; ++k) {
      array.add(k % array.rows, k / array.rows, element(variable.data, k));
    }
    return;
  }
  const auto& sparse = *static_cast<const mat_sparse_t*>(variable.data);
  if (sparse.njc != array.columns + 1 || !std::is_sorted(sparse.jc, sparse.jc + sparse.njc) ||
      sparse.jc[array.columns] > std::min(sparse.nir, sparse.ndata)) {
    fail_unreadable(array.file);
  }
  for (std::size_t column = 0; column < array.columns; ++column) {
    for (std::size_t k = sparse.jc[column]; k < sparse.jc[column + 1]; ++k) {
      array.add(sparse.ir[k], column, element(sparse.data, k));
    }
  }
}

/// An open file and its numeric variables, whose data is read only on request.
class MatFile {
 public:
  MatFile(std::string_view bytes, const std::string& file) : file_(file) {
    std::error_code unreadable;
    if (std::filesystem::file_size(file, unreadable) != bytes.size()) {
      fail_in(file, "a MAT-file cannot be read from a pipe or a .gz; name the unpacked file");
    }
    if (has_mat_signature(bytes)) check_version_5_elements(bytes, file);
    if (!matio_.is_usable) fail_in(file, "to read a MAT-file, install " NASHNET_MATIO_SONAME);
    matio_logged_error = false;
    matio_.set_log("nashnet", [](int level, auto* /*message*/) {
      if (level <= (MATIO_LOG_LEVEL_CRITICAL)) matio_logged_error = true;
    });
    opened_.reset(matio_.open(file.c_str(), MAT_ACC_RDONLY));
    if (!opened_) fail_unreadable(file);
    while (matvar_t* variable = matio_.next(opened_.get())) {
      owned_.emplace_back(variable, matio_.release);
      list(variable, "");
    }
    if (matio_logged_error && names_.empty()) fail_unreadable(file);
    if (names_.empty()) {
      fail_in(file,
              "no numeric variable was found; save a matrix with MATLAB's `save -v7` or with "
              "scipy.io.savemat");
    }
  }

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  NumericArray read(const std::string& name) {
    matvar_t* variable = variables_[choose_part(names_, name, "variable", file_)];
    if (variable->isComplex != 0) fail_in(file_, "the variable is complex; save a real one");
    const auto shaped = [&] {
      return NumericArray({variable->dims, variable->dims + variable->rank},
                          variable->class_type == MAT_C_SPARSE, file_);
    };
    shaped();  // Refuses what is too large before it is read.
    matio_logged_error = false;
    if (matio_.load(opened_.get(), variable) != 0 || matio_logged_error) fail_unreadable(file_);
    NumericArray array = shaped();  // Version 4 gives a sparse matrix's shape only now.
    copy_entries(*variable, array);
    return array;
  }

 private:
  void list(matvar_t* variable, const std::string& prefix) {
    if (variable == nullptr || variable->name == nullptr || *variable->name == '\0') return;
    const std::string name = prefix + variable->name;
    if (variable->class_type >= MAT_C_SPARSE && variable->class_type <= MAT_C_UINT64) {
      names_.push_back(name);
      variables_.push_back(variable);
    } else if (variable->class_type == MAT_C_STRUCT && variable->data != nullptr &&
               variable->rank == 2 && variable->dims[0] == 1 && variable->dims[1] == 1) {
      for (std::size_t k = 0; k < matio_.field_count(variable); ++k) {
        list(matio_.field(variable, k, 0), name + '.');
      }
    }
  }

  static inline std::mutex mutex_;  // HDF5 need not be thread-safe.
  std::scoped_lock<std::mutex> lock_{mutex_};
  Matio matio_;
  std::string file_;
  std::unique_ptr<mat_t, decltype(&Mat_Close)> opened_{nullptr, matio_.close};
  std::vector<std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>> owned_;
  std::vector<std::string> names_;
  std::vector<matvar_t*> variables_;
};

}  // namespace

bool has_mat_signature(std::string_view bytes) {
  return bytes.starts_with("MATLAB ") && bytes.size() >= kHeaderBytes &&
         bytes.substr(kHeaderBytes - 4, 2).find('\0') != std::string_view::npos;
}

std::vector<std::string> mat_variables(std::string_view bytes, const std::string& file) {
  return MatFile(bytes, file).names();
}

NumericArray read_mat(std::string_view bytes, const std::string& file,
                      const std::string& variable) {
  return MatFile(bytes, file).read(variable);
}

}  // namespace nashnet
